"""`ot-slope run`."""

from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter
from rich.console import Console

from ot_slope.cli.options import Open, Samples, analysis_flags, whole_number
from ot_slope.cli.output import METHOD_FAILED, warn, warnings_as_lines, write_report
from ot_slope.errors import StudyError


def command(
    study: str,
    /,
    *,
    json: bool = False,
    out: Path | None = None,
    show: Open = False,
    methods: str | None = None,
    samples: Samples = None,
    seed: int | None = None,
    settings: Annotated[list[str] | None, Parameter(name="--set")] = None,
    jobs: Annotated[int, Parameter(converter=whole_number)] = 1,
    scheduler: str | None = None,
) -> int:
    """Run a study and compare its methods.

    Exit status: 0 it ran, 2 bad input, 3 it ran but a method failed.

    Parameters
    ----------
    study
        A TOML file, or the name of a bundled study.
    json
        Print the result as JSON, and nothing else.
    out
        A folder for report.html, its figures, result.json, the CSV files and any VTU files.
    show
        Show the report in the browser; needs --out.
    methods
        Replaces the study's methods: fosm,pem,mc,form.
    samples
        The number of samples, such as 20000 or 1e6.
    seed
        The random seed.
    settings
        Replaces an input, as in friction.sd=6. May be repeated.
    jobs
        The number of processes to compute in; the result is the same.
    scheduler
        The address of a Dask cluster to compute on, as in tcp://HOST:8786.
    """
    from ot_slope.workers.choice import workers_for

    # The workers start first, so that they load their libraries while this process does.
    with warnings_as_lines(), workers_for(jobs, scheduler=scheduler) as workers:
        from ot_slope.api import load
        from ot_slope.report import files, terminal
        from ot_slope.report.grouped_warnings import grouped_warnings
        from ot_slope.study.reading import read_setting

        changes: dict[str, Any] = dict(map(read_setting, settings or ()))
        flags = analysis_flags(methods, samples, seed)
        changes |= {f"analysis.{key}": value for key, value in flags.items()}
        if show and out is None:
            raise StudyError("--open needs --out DIR, a folder to write the report in")
        if out is not None:
            files.check_writable(out)
        with terminal.progress_bar(Console(stderr=True)) as progress:
            result = load(study, changes).run(progress=progress, executor=workers)
    try:
        if json:
            print(files.as_json(result._result), flush=True)
        else:
            terminal.print_result(result._result, Console())
    finally:  # a closed pipe must not cost the warnings or the files
        warn(grouped_warnings(result._result))
        if out is not None:
            with warnings_as_lines():
                result.save(out, report=False)
            write_report(result, out, show)
    return 0 if result.ok else METHOD_FAILED
