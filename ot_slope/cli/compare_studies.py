"""Running several studies by the same methods, for `ot-slope compare`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ot_slope.api import Study
from ot_slope.errors import StudyError, located, suggest
from ot_slope.inputs.table import read_table
from ot_slope.methods import METHODS
from ot_slope.methods.settings import Analysis
from ot_slope.models import every_method
from ot_slope.report import csv_tables, files
from ot_slope.study.document import FORMAT
from ot_slope.study.reading import bundled_studies, locate, read_study
from ot_slope.study.result import ComparedStudies, StudyResult
from ot_slope.study.runner import StudyProgress, quietly

_STEM = "compare"


def compare_studies(
    studies: Sequence[str], flags: dict[str, Any], progress: StudyProgress | None
) -> tuple[ComparedStudies, bool]:
    """Each base case, by default by the standard four methods; and whether any was bad input."""
    methods = _checked(read_table(Analysis, flags, "analysis").methods)
    changes = {f"analysis.{key}": value for key, value in (flags | {"methods": methods}).items()}
    results, errors, bad_input = {}, {}, False
    for study in dict.fromkeys(studies or bundled_studies()):
        try:
            results[study] = _run_base_case(study, changes, progress or quietly)
        except StudyError as error:
            errors[study], bad_input = str(error), True
        except Exception as error:  # one study must not cost the others
            errors[study] = f"{study}: {type(error).__name__}: {error}"
    return ComparedStudies(FORMAT, methods, results, errors), bad_input


def _run_base_case(study: str, changes: dict[str, Any], progress: StudyProgress) -> StudyResult:
    with located(study):
        path = locate(study)
        tables = read_study(path)[1]
        kept = {key: tables[key] for key in tables if key not in ("cases", "sweep", "design")}
        loaded = Study(kept, changes, path.stem, folder=path.parent)
    return loaded.run(progress=lambda label, done: progress(f"{study}: {label}", done))._result


def save_comparison(compared: ComparedStudies, folder: Path) -> list[str]:
    """Returns the names of the files. The numbers go first, whatever befalls the figure."""
    from ot_slope.report.figures.compared_studies import three_panels
    from ot_slope.report.figures.subject import NothingToDraw
    from ot_slope.report.images import Gallery

    numbers = {
        f"{_STEM}.json": (files.as_json(compared) + "\n").encode(),
        f"{_STEM}.csv": files.as_csv(csv_tables.COMPARE_COLUMNS, csv_tables.compare_rows(compared)),
    }
    files.write_files(folder, numbers)
    files.remove_figures(folder, _STEM)
    try:
        figure = Gallery().as_files(three_panels(compared), _STEM)
    except NothingToDraw:
        return list(numbers)
    files.write_files(folder, figure)
    return [*numbers, *figure]


def _checked(names: list[str]) -> list[str]:
    known = METHODS if set(names) <= set(METHODS) else every_method()
    usable = [name for name, method in known.items() if method.gives_pf]
    for name in names or [""]:
        if name not in usable:
            raise StudyError(f"--methods: no method {name!r} gives a β; {suggest(name, usable)}")
    return list(dict.fromkeys(names))
