"""A study and its result, as a script meets them."""

import io
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ot_slope.errors import StudyError, located, shown, suggest
from ot_slope.garbage import no_garbage_collection
from ot_slope.inputs.table import read_table
from ot_slope.models.capabilities import HasExports
from ot_slope.models.function import Function
from ot_slope.probability.limit_state import LimitState
from ot_slope.report import csv_tables, files
from ot_slope.report.grouped_warnings import grouped_warnings
from ot_slope.report.run_output import RunOutput
from ot_slope.report.summary import summary_of
from ot_slope.serialization import as_saved, to_json
from ot_slope.study.case_run import CaseRun
from ot_slope.study.changes import changed, copied
from ot_slope.study.document import Document
from ot_slope.study.figure_data import StudyData, case_data
from ot_slope.study.plan import Plan
from ot_slope.study.reading import locate, read_study
from ot_slope.study.runner import quietly
from ot_slope.study.writing import as_toml, as_toml_value
from ot_slope.system import STAND_INS
from ot_slope.workers.choice import workers_for
from ot_slope.workers.pool import using

if TYPE_CHECKING:
    from ot_slope.models.soil.fem.result_fields import Fields


def load(study: str | Path, changes: Mapping[str, Any] | None = None) -> "Study":
    """Read a TOML file, or the bundled study of that name. Bad input raises StudyError.

    `changes` replaces inputs as `--set` does: `{"friction.sd": 6, "analysis.seed": 2}`.
    """
    with located(str(study)):
        path = locate(study)
        text, tables, doubts = read_study(path)
        read = Study(tables, changes or {}, path.stem, text, path.parent)
    read._base.model.warnings += doubts
    return read


class Study:
    """A checked study. Make one only with `load`, `Study.from_dict` or `Study.from_function`."""

    def __init__(
        self,
        tables: Mapping[str, Any],
        changes: Mapping[str, Any],
        name: str,
        text: str = "",
        folder: Path = Path(),
    ) -> None:
        if not isinstance(tables, Mapping):
            raise StudyError(f"a study is a dict of tables, not {shown(tables)}")
        if changes:
            read_table(Document, copied(tables))
        self._text, self._written, self._changes = text, copied(tables), copied(changes)
        tables = changed(tables, changes)
        self._plan = Plan.read(tables, folder)
        self._base, self._cases = self._plan.base, self._plan.cases
        self.title: str = self._base.document.title or name

    @classmethod
    def from_dict(
        cls, tables: Mapping[str, Any], changes: Mapping[str, Any] | None = None
    ) -> "Study":
        """A study from the tables of a study file; `changes` is as for `load`.

        Files that it names are relative to the current folder.
        """
        return cls(tables, changes or {}, "Study")

    @classmethod
    def from_function(
        cls,
        function: Callable[..., Any],
        variables: Mapping[str, Any],
        *,
        gradient: Callable[..., Any] | None = None,
        vectorized: bool = False,
        name: str = "g",
        title: str = "",
        correlation: Sequence[Mapping[str, Any]] = (),
        analysis: Mapping[str, Any] | None = None,
        cases: Mapping[str, Mapping[str, Any]] | None = None,
        sweep: Mapping[str, Any] | None = None,
        design: Mapping[str, Any] | None = None,
        fragility: Mapping[str, Any] | None = None,
        observations: Sequence[Mapping[str, Any]] = (),
    ) -> "Study":
        """A study of your own function, whose limit state is called `name`.

        `function` takes each of `variables` by keyword and returns `(resistance, load)`, or one
        safety margin that is negative at failure. It is given floats, or arrays of samples if
        `vectorized`. `gradient` takes the same, and returns a dict of derivatives by variable
        name for each item that `function` returns; without it, central differences stand in.
        A variable is a number, a dict as in a study file, or an OpenTURNS distribution.
        """
        model = {"name": name, "function": function, "gradient": gradient, "vectorized": vectorized}
        tables = {
            "title": title,
            "variables": variables,
            "model": {"type": Function, **model},
            "correlation": correlation,
            "analysis": analysis or {},
            "cases": cases or {},
            "sweep": sweep,
            "design": design,
            "fragility": fragility,
            "observations": observations,
        }
        return cls(tables, {}, getattr(function, "__name__", "Study").strip("<>"))

    @property
    def limit_states(self) -> dict[str, LimitState]:
        """The limit states of the base case, by name."""
        return dict(self._base.limit_states)

    @property
    def warnings(self) -> list[str]:
        """Those that the inputs alone give, before any method runs."""
        own = self._base.warnings + (self._plan.updating.warnings if self._plan.updating else [])
        in_cases = ((name, text) for name, case in self._cases.items() for text in case.warnings)
        return list(dict.fromkeys([*own, *(f"case {n}: {t}" for n, t in in_cases if t not in own)]))

    def fields(self, case: str = "") -> "Fields":
        """A finite element study's fields as arrays, in the base case or in another."""
        if case and case not in self._cases:
            raise StudyError(f"there is no case {case!r}; {suggest(case, self._cases)}")
        from ot_slope.models.soil.fem.model import Fem

        if not isinstance(model := (self._cases[case] if case else self._base).model, Fem):
            raise StudyError("this model has no fields; they belong to the model fem")
        return model.fields

    def run(
        self,
        *,
        progress: Callable[[str, float], None] | None = None,
        jobs: int = 1,
        executor: Any = None,
    ) -> "Result":
        """Run every method on every case and sweep value, and solve the design.

        A method that fails is recorded, and raises nothing.

        `progress` is told what is running, and the fraction of that which is done.
        The work is spread over `jobs` local processes, or sent to `executor`: a Dask client or
        any `concurrent.futures` executor. The result is the same either way.
        """
        with workers_for(jobs, executor) as workers, using(workers):
            result, runs = self._plan.run(self.title, progress or quietly)
        exports = [
            (name, file)
            for name, run in runs.items()
            if isinstance(run.case.model, HasExports)
            for file in run.case.model.exports()
        ]
        return Result(RunOutput(result, partial(self._figure_data, runs), exports))

    def _figure_data(self, runs: Mapping[str, CaseRun]) -> StudyData:
        model = self._base.document.model["type"]
        data = StudyData(
            model=model.lower() if isinstance(model, str) else None,
            text=self._text or as_toml(self._written),
            changes=[f"{key}={as_toml_value(value)}" for key, value in self._changes.items()],
            cases={name: case_data(run, detailed=not name) for name, run in runs.items()},
        )
        return as_saved(data)

    def __repr__(self) -> str:
        return f"<Study {self.title!r}: limit states {', '.join(self.limit_states)}>"


class Result:
    """What a study found. `print(result)` shows the command's tables, and a notebook does too."""

    def __init__(self, output: RunOutput) -> None:
        self._output, self._result = output, output.result

    @classmethod
    def load(cls, folder: str | Path) -> "Result":
        """What `save` or `--out` wrote. A JSON result alone also loads, with fewer figures."""
        return cls(RunOutput.load(Path(folder)))

    @property
    def warnings(self) -> list[str]:
        return list(self._result.warnings)

    @property
    def summary(self) -> dict[str, Any] | None:
        """The base case's figure to quote, as in the JSON result; None with no limit state."""
        return to_json(summary_of(self._result))

    @property
    def beta(self) -> float | None:
        """The summary's; None where there is only a bound, or no Pf."""
        return (self.summary or {}).get("beta")

    @property
    def pf(self) -> float | None:
        """The summary's; 0 if no sample failed, and its `pf_interval` then holds the bound."""
        return (self.summary or {}).get("pf")

    @property
    def ok(self) -> bool:
        """False if any method failed, in the sweep and the design too."""
        return not self._result.any_failed

    def to_dict(self) -> dict[str, Any]:
        """The JSON result."""
        return to_json(self._result)

    def records(self) -> list[dict[str, Any]]:
        """The rows of `methods.csv`: one for each case, limit state and method."""
        return csv_tables.method_rows(self._result)

    def importance_records(self) -> list[dict[str, Any]]:
        """The rows of `importance.csv`: one for each case, limit state, method and variable."""
        return csv_tables.importance_rows(self._result)

    def sweep_records(self) -> list[dict[str, Any]]:
        """The rows of `sweep.csv`: one for each value, limit state and method."""
        return csv_tables.sweep_rows(self._result)

    def save(self, folder: str | Path, *, report: bool = True) -> None:
        """Write what `--out` writes; with `report=False`, all but the page and its figures."""
        folder = Path(folder)
        # The numbers go first: they are safe whatever befalls the figures.
        files.write_result(folder, self._result)
        exported, lacking = files.exported_files(self._output.exports)
        files.write_files(folder, exported)
        for line in lacking:
            warnings.warn(line, stacklevel=2)
        slices = files.slice_files(self._output.figure_data)
        files.write_files(folder, {files.FIGURES_FILE: self._output.figures_file(), **slices})
        if report:
            self.write_report(folder)

    def write_report(self, folder: str | Path) -> Path:
        """Write `report.html` and `figures/`, and return the page's path."""
        with no_garbage_collection():  # Matplotlib is much to import
            from ot_slope.report.page import page_files

        folder, page = Path(folder), page_files(self._output)
        files.write_files(folder, page, files.stale_figures(folder, page))
        return folder / files.PAGE_FILE

    def _repr_html_(self) -> str:
        from ot_slope.report.html import render
        from ot_slope.report.outline import outline

        return render("notebook.html", result=self._result, blocks=outline(self._result, False))

    def __str__(self) -> str:
        """As far as the standard output can show it: a legacy code page has no β."""
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        return repr(self).encode(encoding, STAND_INS).decode(encoding)

    def __repr__(self) -> str:
        from rich.console import Console

        from ot_slope.report.terminal import print_result

        text = io.StringIO()
        console = Console(file=text, width=80, color_system=None, force_jupyter=False)
        print_result(self._result, console)
        return text.getvalue() + "".join(
            f"\nWarning: {warning}" for warning in grouped_warnings(self._result)
        )
