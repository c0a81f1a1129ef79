"""`ot-slope compare`."""

import sys
from pathlib import Path

from rich.console import Console

from ot_slope.cli.options import Samples, analysis_flags
from ot_slope.cli.output import BAD_INPUT, METHOD_FAILED, warn


def command(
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
        The methods to compare; by default fosm,pem,mc,form.
    samples
        Replaces each study's number of samples.
    seed
        Replaces each study's random seed.
    """
    from ot_slope.cli.compare_studies import compare_studies, save_comparison
    from ot_slope.report import compared_studies, files, terminal

    flags = analysis_flags(methods, samples, seed)
    if out is not None:
        files.check_writable(out)
    with terminal.progress_bar(Console(stderr=True)) as progress:
        found, bad_input = compare_studies(studies, flags, progress)
    failures = compared_studies.failures(found)
    try:
        if json:
            print(files.as_json(found), flush=True)
        else:
            terminal.print_compared(found, Console())
    finally:
        warn(failures)
        for message in found.errors.values():
            print(f"ot-slope: {message}", file=sys.stderr)
        if out is not None:
            for name in save_comparison(found, out):
                print(f"Wrote {out / name}", file=sys.stderr)
    if bad_input:
        return BAD_INPUT
    return METHOD_FAILED if failures or found.errors else 0
