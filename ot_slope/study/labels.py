"""What people see of an input's name: words, and a unit."""

from collections.abc import Iterable

from ot_slope.models.input_labels import of_input
from ot_slope.study.case import Case
from ot_slope.study.listing import listing
from ot_slope.study.result import InputLabel

_OF_DISTRIBUTION = {
    "mean": "mean", "sd": "standard deviation", "cov": "COV", "min": "minimum", "max": "maximum",
    "mode": "mode", "mean_cov": "COV of the mean", "variance_cov": "COV of the variance",
    "tests": "number of tests",
}  # fmt: skip
_IN_ITS_UNIT = ("mean", "sd", "min", "max", "mode")


def labels_of(case: Case, names: Iterable[str]) -> dict[str, InputLabel]:
    """For any name that a case can change. An entry of `[variables]` keeps the user's name."""
    variables = case.model.variables
    known = {own.path: InputLabel(own.label, own.shown_unit) for own in listing(case)}
    for name, unit in variables.units.items():
        text = known[name].text if name in known else of_input(name)
        known[name] = InputLabel(name if name in case.document.variables else text, unit)

    def label(name: str) -> InputLabel:
        owner, _, key = name.rpartition(".")
        if name not in known and owner in known and key in _OF_DISTRIBUTION:
            text, unit = known[owner].text, known[owner].unit
            return InputLabel(f"{text}, {_OF_DISTRIBUTION[key]}", unit * (key in _IN_ITS_UNIT))
        return known.get(name) or InputLabel(of_input(name.removeprefix("analysis.")), "")

    return {name: label(name) for name in names}
