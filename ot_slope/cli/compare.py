"""`ot-slope compare`."""

import sys
from pathlib import Path

from rich.console import Console

from ot_slope.cli.options import Samples, method_names
from ot_slope.cli.output import BAD_INPUT, METHOD_FAILED, warn


def compare(
    *studies: str,
    json: bool = False,
    out: Path | None = None,
    methods: str | None = None,
    samples: Samples = None,
    seed: int | None = None,
) -> int:
    """Compare the methods over several studies: β, its error and its cost.

    Exit status: 0 all ran, 2 a study is bad input, 3 a method failed.

    Parameters
    ----------
    studies
        TOML files or bundled studies; by default all bundled ones.
    json
        Print the results as JSON, and nothing else.
    out
        A folder for compare.csv, compare.json and the figure.
    methods
        In place of fosm,pem,mc,form.
    samples
        In place of each study's number of samples.
    seed
        In place of each study's seed.
    """
    from ot_slope.cli.comparing import compare_studies, save_comparison
    from ot_slope.report import files, terminal

    names = method_names(methods)
    if out is not None:
        files.check_writable(out)
    with terminal.progress_bar(Console(stderr=True)) as progress:
        found = compare_studies(studies, names, samples, seed, progress)
    try:
        if json:
            print(files.as_json(found.data), flush=True)
        else:
            terminal.print_cross_validation(found.data, Console())
    finally:
        warn(found.failures)
        for message in found.data["errors"].values():
            print(f"ot-slope: {message}", file=sys.stderr)
        if out is not None:
            for name in save_comparison(found.data, out):
                print(f"Wrote {out / name}", file=sys.stderr)
    if found.bad_input:
        return BAD_INPUT
    return METHOD_FAILED if found.failures or found.data["errors"] else 0
