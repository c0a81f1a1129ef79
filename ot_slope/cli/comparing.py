"""Running several studies by the same methods, for `ot-slope compare`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ot_slope.api import load_as_written
from ot_slope.errors import StudyError, suggest
from ot_slope.inputs.table import read_table
from ot_slope.methods import METHODS
from ot_slope.methods.settings import Analysis
from ot_slope.models import MODELS
from ot_slope.report import cross_validation, files, records, wording
from ot_slope.report.records import Data
from ot_slope.study.bundled import bundled_studies
from ot_slope.study.document import FORMAT
from ot_slope.study.runner import StudyProgress, quietly


@dataclass(frozen=True)
class Compared:
    data: Data  # {format, methods, studies/NAME: its result, errors/NAME: why it has none}
    bad_input: bool

    @property
    def failures(self) -> list[str]:
        return [
            f"{study}: {row['limit_state']}: {wording.label(row['method'])} failed: "
            + row["message"]
            for study, result in self.data["studies"].items()
            for row in records.method_records(result)
            if row["status"] == "failed"
        ]


def compare_studies(
    studies: Sequence[str],
    methods: list[str] | None,
    samples: int | None,
    seed: int | None,
    progress: StudyProgress | None,
) -> Compared:
    """Each as written, by `methods` or else the standard four, whatever it lists itself."""
    flags = {"methods": methods, "samples": samples, "seed": seed}
    settings: Data = {key: value for key, value in flags.items() if value is not None}
    settings["methods"] = _checked(read_table(Analysis, settings, "analysis").methods)
    changes = {f"analysis.{key}": value for key, value in settings.items()}
    results, errors, bad_input = {}, {}, False
    for study in dict.fromkeys(studies or bundled_studies()):
        told = partial(_told, progress or quietly, study)
        try:
            results[study] = load_as_written(study, changes).run(progress=told).to_dict()
        except StudyError as error:
            errors[study], bad_input = str(error), True
        except Exception as error:  # one study must not cost the others
            errors[study] = f"{study}: {type(error).__name__}: {error}"
    data = {"format": FORMAT, "methods": settings["methods"], "studies": results, "errors": errors}
    return Compared(data, bad_input)


def save_comparison(data: Data, folder: Path) -> list[str]:
    """Returns the names of the files. The numbers go first, whatever befalls the figure."""
    from ot_slope.report.figures.cross_validation import three_panels
    from ot_slope.report.figures.subject import NothingToDraw
    from ot_slope.report.images import Gallery

    numbers = cross_validation.data_files(data)
    files.write_files(folder, numbers)
    files.remove_figures(folder, cross_validation.STEM)
    try:
        figure = Gallery().as_files(three_panels(data), cross_validation.STEM)
    except NothingToDraw:
        return list(numbers)
    files.write_files(folder, figure)
    return [*numbers, *figure]


def _checked(names: list[str]) -> list[str]:
    known = dict(METHODS)
    for model in MODELS if set(names) - set(METHODS) else ():
        known |= MODELS[model].own_methods
    usable = [name for name, method in known.items() if method.gives_pf]
    for name in names or [""]:
        if name not in usable:
            raise StudyError(f"--methods: no method {name!r} gives a β; {suggest(name, usable)}")
    return list(dict.fromkeys(names))


def _told(progress: StudyProgress, study: str, label: str, done: float) -> None:
    progress(f"{study}: {label}", done)
