"""The `ot-slope` command. Heavy imports wait inside the commands, so that `--help` is quick."""

import codecs
import contextlib
import io
import os
import sys
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import App, CycloptsError, Parameter, Token
from rich.console import Console

from ot_slope import __version__
from ot_slope.errors import StudyError, suggest

if TYPE_CHECKING:
    from ot_slope.api import Result

BAD_INPUT, METHOD_FAILED = 2, 3
# One letter each, so that columns stay in line.
_IN_ASCII = {"β": "b", "Δ": "d", "−": "-", "–": "-", "─": "-", "…": "~"}

app = App(
    name="ot-slope",
    help="How likely a slope is to fail, which inputs drive that, and which method to trust.",
    version=__version__,
    default_parameter=Parameter(negative=(), show_default=False),
    result_action="return_value",
)


def _count(hint: Any, tokens: Sequence[Token]) -> int:
    text = tokens[0].value
    with contextlib.suppress(ValueError):
        if float(text).is_integer():
            return int(float(text))
    raise ValueError(f"must be a whole number, such as 20000 or 1e6, not {text!r}")


@app.command(sort_key=1)
def run(
    study: str,
    /,
    *,
    json: bool = False,
    out: Path | None = None,
    show: Annotated[bool, Parameter(name="--open")] = False,
    methods: str | None = None,
    samples: Annotated[int | None, Parameter(converter=_count)] = None,
    seed: int | None = None,
    settings: Annotated[list[str] | None, Parameter(name="--set")] = None,
    jobs: Annotated[int, Parameter(converter=_count)] = 1,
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
        A folder for report.html, its figures, result.json, the CSV tables and any fields.
    show
        Show the report in the browser; needs --out.
    methods
        Replaces the study's methods: fosm,pem,mc,form.
    samples
        The number of samples, such as 20000 or 1e6.
    seed
        The seed of the samples.
    settings
        Replaces an input, as in friction.sd=6. May be repeated.
    jobs
        The number of processes to compute in; the result is the same.
    scheduler
        The address of a Dask cluster to compute on, as in tcp://HOST:8786.
    """
    from ot_slope.workers.choice import workers_for

    # The workers start first, so that they load their libraries while this process does.
    with _warnings_as_lines(), workers_for(jobs, scheduler=scheduler) as workers:
        from ot_slope.api import load
        from ot_slope.report import files, terminal
        from ot_slope.study.reading import read_setting

        changes: dict[str, Any] = dict(map(read_setting, settings or ()))
        names = _method_names(methods)
        flags = {"methods": names, "samples": samples, "seed": seed}
        changes |= {f"analysis.{key}": value for key, value in flags.items() if value is not None}
        if show and out is None:
            raise StudyError("--open needs --out DIR, a folder to write the report in")
        if out is not None:
            files.check_writable(out)
        with terminal.progress_bar(Console(stderr=True)) as progress:
            result = load(study, changes).run(progress=progress, executor=workers)
    try:
        if json:
            print(files.as_json(result.to_dict()), flush=True)
        else:
            terminal.print_result(result.to_dict(), Console())
    finally:  # a closed pipe must not cost the warnings or the files
        _warn(terminal.warnings_of(result.to_dict()))
        if out is not None:
            with _warnings_as_lines():
                result.save(out, report=False)
            _write_report(result, out, show)
    return 0 if result.ok else METHOD_FAILED


@app.command(sort_key=2)
def check(study: str, /) -> None:
    """Look for mistakes in a study and its files, without running any method.

    Exit status: 0 it is ready to run, 2 bad input.

    Parameters
    ----------
    study
        A TOML file, or the name of a bundled study.
    """
    from ot_slope.api import load
    from ot_slope.report.wording import plain

    loaded = load(study)
    _warn(loaded.warnings)
    names = ", ".join(loaded.limit_states) or "none"
    print(textwrap.fill(plain(f"{study} is ready to run. Its limit states: {names}"), 80))


@app.command(sort_key=3)
def report(folder: Path, /, *, show: Annotated[bool, Parameter(name="--open")] = False) -> None:
    """Draw the report again from what a run saved, without computing.

    Parameters
    ----------
    folder
        The folder that `run --out` wrote.
    show
        Show the report in the browser.
    """
    from ot_slope.api import Result
    from ot_slope.report.record import MALFORMED

    result = Result.load(folder)
    try:
        _write_report(result, folder if folder.is_dir() else folder.parent, show)
    except StudyError:
        raise
    except MALFORMED as error:
        cause = (
            f"the saved result is damaged ({type(error).__name__}: {error}); run the study again"
        )
        raise StudyError(cause, source=str(folder)) from None


@app.command(sort_key=4)
def compare(
    *studies: str,
    json: bool = False,
    out: Path | None = None,
    methods: str | None = None,
    samples: Annotated[int | None, Parameter(converter=_count)] = None,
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
    from ot_slope.comparing import compare_studies, save_comparison
    from ot_slope.report import files, terminal

    names = _method_names(methods)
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
        _warn(found.failures)
        for message in found.data["errors"].values():
            print(f"ot-slope: {message}", file=sys.stderr)
        if out is not None:
            for name in save_comparison(found.data, out):
                print(f"Wrote {out / name}", file=sys.stderr)
    if found.bad_input:
        return BAD_INPUT
    return METHOD_FAILED if found.failures or found.data["errors"] else 0


@app.command(sort_key=5)
def new(model: str, file: Path | None = None, /) -> None:
    """Write a commented study to start from. It never overwrites a file.

    Parameters
    ----------
    model
        One of the models that `ot-slope list` names.
    file
        Where to write it; by default MODEL.toml in this folder.
    """
    from importlib.resources import files

    from ot_slope.models import MODELS

    if (model := model.lower()) not in MODELS:
        raise StudyError(f"there is no model {model!r}; {suggest(model, MODELS)}")
    template = files("ot_slope.models").joinpath(model).joinpath("template.toml").read_bytes()
    file = file or Path(f"{model}.toml")
    try:
        with file.open("xb") as stream:
            stream.write(template)
    except FileExistsError:
        advice = f"it exists already; name another file: ot-slope new {model} FILE"
        raise StudyError(advice, source=str(file)) from None
    except OSError as error:
        raise StudyError(f"cannot be written: {error.strerror}", source=str(file)) from None
    print(f"Wrote {file}. Edit it, then: ot-slope run {file}")


@app.command(sort_key=6)
def fit(file: str, /, *, sheet: str | None = None, encoding: str | None = None) -> None:
    """Rank distributions for each column of measurements, and print lines for a study.

    Parameters
    ----------
    file
        A text table or a spreadsheet.
    sheet
        The spreadsheet's sheet; by default the first that is not empty.
    encoding
        A text file's encoding, where the detected one is wrong.
    """
    from ot_slope.report.fits import fits_text
    from ot_slope.study.fits import fit_table

    keys = {"file": file, "sheet": sheet, "encoding": encoding}
    fits = fit_table({key: value for key, value in keys.items() if value is not None})
    print(fits_text(fits, sys.stdout.encoding or "utf-8"))
    _warn(fits.warnings)


@app.command(name="list", sort_key=7)
def list_contents() -> None:
    """List the bundled studies, the models and the methods."""
    from ot_slope.bundled import bundled_studies
    from ot_slope.methods import METHODS
    from ot_slope.models import MODELS, model_named
    from ot_slope.study.reading import read_study

    methods = {name: method.summary for name, method in METHODS.items()}
    for model in MODELS:
        methods |= {
            name: f"{m.summary} ({model})" for name, m in model_named(model).methods.items()
        }
    sections = {
        "Bundled studies": {n: read_study(p)[1]["title"] for n, p in bundled_studies().items()},
        "Models": MODELS,
        "Methods": methods,
    }
    width = max(len(name) for rows in sections.values() for name in rows)
    wrapper = textwrap.TextWrapper(80, subsequent_indent=" " * (width + 4))
    blocks = (
        [title, *(wrapper.fill(f"  {name:{width}}  {text}") for name, text in rows.items())]
        for title, rows in sections.items()
    )
    print("\n\n".join(map("\n".join, blocks)))


@app.command(sort_key=8)
def schema() -> None:
    """Print a JSON Schema of the study file, for editors."""
    from ot_slope.report.files import as_json
    from ot_slope.study.schema import study_schema

    print(as_json(study_schema()))


def _method_names(methods: str | None) -> list[str] | None:
    return None if methods is None else methods.replace(",", " ").split()


def _warn(texts: Iterable[str]) -> None:
    from ot_slope.report.wording import plain

    for text in texts:
        print(f"Warning: {plain(text)}", file=sys.stderr)


@contextlib.contextmanager
def _warnings_as_lines() -> Iterator[None]:
    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        print(f"Warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


def _write_report(result: "Result", folder: Path, show: bool) -> None:
    import webbrowser

    with _warnings_as_lines():
        page = result.write_report(folder)
    print(f"Wrote {page}", file=sys.stderr)
    if show and not webbrowser.open(page.resolve().as_uri()):
        print("Found no browser; open the page yourself.", file=sys.stderr)


def _stand_ins(error: UnicodeError) -> tuple[str, int]:
    """For a legacy code page, which has no β."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(letter, "?") for letter in lacking), error.end


def main() -> None:
    codecs.register_error("ot-slope", _stand_ins)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="ot-slope")
    try:
        status = app(exit_on_error=False, print_error=False)
    except (StudyError, CycloptsError) as error:
        print(f"ot-slope: {error}", file=sys.stderr)
        status = BAD_INPUT
    except BrokenPipeError:  # the reader has had enough; keep Python's last flush quiet too
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    sys.exit(status)
