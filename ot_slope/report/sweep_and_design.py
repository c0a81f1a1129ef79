"""A sweep and a design, which both move one input, as tables and sentences."""

from dataclasses import dataclass

from ot_slope.report import records, wording
from ot_slope.report.overview import side_by_side
from ot_slope.report.records import Data
from ot_slope.report.tables import TextTable

SWEEP_NOTE = "Pf is that of the method to trust at each value."


@dataclass(frozen=True)
class DesignText:
    solved: bool
    sentences: list[str]
    tables: list[TextTable]


def input_title(varied: Data) -> str:
    return varied["vary"] + (f" ({varied['unit']})" if varied["unit"] else "")


def sweep_tables(data: Data) -> dict[str, TextTable]:
    """For each limit state, the governing one first, a row for each value; none without a sweep."""
    return {
        name: side_by_side(input_title(data["swept"]), [(f"{v:g}", entry) for v, entry in points])
        for name, points in records.along_sweep(data).items()
    }


def design_text(data: Data) -> DesignText | None:
    if not (design := data.get("design")):
        return None
    if design["status"] != "ok":
        lead = "The design failed" if design["status"] == "failed" else "No solution"
        return DesignText(False, [f"{lead}: {design['message']}."], [])
    answer = (
        f"{design['vary']} = {_amount(design['value'], design)} gives {design['limit_state']} "
        f"β {wording.fixed(design['beta'], 2)} (Pf {wording.probability(design['pf'])}) "
        f"by {wording.label(design['method'])}."
    )
    if design["factor"] is not None:
        written = _amount(design["written"], design)
        answer += f" That is {wording.significant(design['factor'])} times the {written} written."
    sentences = [answer]
    if others := design["other_values"]:
        sentences.append(f"Other solutions: {', '.join(_amount(v, design) for v in others)}.")
    entries = design["limit_states"]
    if comparison := entries[design["limit_state"]].get("comparison"):
        sentences.append(f"At that value: {comparison['note']}")
    ranked = [(name, entries[name]) for name in records.by_severity(design)]
    return DesignText(True, sentences, [side_by_side("Limit state", ranked), _factors(design)])


def _amount(value: float, design: Data) -> str:
    unit = design["unit"]
    return wording.significant(value, 5) + (unit if unit in ("", "°") else f" {unit}")


def _factors(design: Data) -> TextTable:
    """The furthest from 1 first; a variable that stays at its mean has no part in this failure."""
    point, factors = design["design_point"] or {}, design["partial_factors"] or {}
    moved = {name: abs((factors.get(name) or 2) - 1) for name in point}
    rows = [
        [name, wording.significant(point[name]), wording.significant(factors.get(name))]
        for name in sorted(moved, key=lambda name: -moved[name])
        if moved[name] > 1e-9
    ]
    of = "" if design["factors_of"] == design["limit_state"] else f", in {design['factors_of']}"
    return TextTable([f"By FORM{of}", "Design value", "Partial factor"], rows)
