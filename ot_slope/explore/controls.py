"""Which sliders a study has, and the changes that their positions stand for."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from ot_slope.errors import StudyError, shown
from ot_slope.explore.ranges import Range, around, of_scatter
from ot_slope.inputs.distribution import Distribution
from ot_slope.inputs.measured import FromFile
from ot_slope.inputs.quantity import Measure, quantities_of
from ot_slope.study.case import Case
from ot_slope.study.labels import labels_of
from ot_slope.study.listing import listing

# Those that a mean and a scatter define, so that one can take another's place.
FAMILIES = {
    name: name.capitalize() for name in ("normal", "lognormal", "gamma", "gumbel", "weibull")
}
_ENDS = {"min": "Minimum", "mode": "Mode", "max": "Maximum"}
_OF_POLES = {"fisher_k": Measure(above=0), "spread": Measure("°", at_least=0, at_most=90)}
_RHO = Range(-0.95, 0.95, 0.01)
_MAX_ALL_PAIRS = 4  # random variables; of more, only the likely pairs get a slider


@dataclass(frozen=True)
class Control:
    key: str  # as `--set` takes it; a correlation's only tells it from the others
    label: str
    unit: str
    value: float | str
    range: Range | None = None  # None for the choice of a distribution
    between: tuple[str, str] | None = None


@dataclass(frozen=True)
class Controls:
    random: dict[str, list[Control]]  # under each variable's name in words
    correlations: list[Control]
    fixed: list[Control]

    @classmethod
    def of(cls, case: Case) -> "Controls":
        variables, random, fixed = case.model.variables, {}, []
        measures = _measures(case)
        names = {name: own.text for name, own in labels_of(case, variables.definitions).items()}
        for name, measure in measures.items():
            written, unit = variables.definitions[name], variables.units[name]
            if isinstance(written, Distribution):
                random[names[name]] = list(_of_distribution(name, written, unit, measure))
            else:
                fixed.append(Control(name, names[name], unit, written, around(written, 0, measure)))
        correlations = [
            Control(" ~ ".join(pair), f"{names[pair[0]]} – {names[pair[1]]}", "", rho, _RHO, pair)
            for pair, rho in _pairs(case, [n for n in measures if n in variables.random]).items()
        ]
        fixed.sort(key=lambda own: own.key not in case.document.variables)  # the parameters first
        return cls(random, correlations, [*fixed, *_of_orientations(case)])

    def __iter__(self) -> Iterator[Control]:
        for group in (*self.random.values(), self.correlations, self.fixed):
            yield from group

    def changes(self, positions: Mapping[str, Any]) -> dict[str, Any]:
        """Of the positions, by key, those that differ from the study's. Other keys are ignored."""
        now = {own: _checked(own, positions[own.key]) for own in self if own.key in positions}
        moved = {own: value for own, value in now.items() if value != own.value}
        changes: dict[str, Any] = {own.key: x for own, x in moved.items() if not own.between}
        if any(own.between for own in moved):
            changes["correlation"] = [
                {"between": list(own.between or ()), "rho": rho}
                for own in self.correlations
                if (rho := moved.get(own, own.value))
            ]
        return changes


def _checked(control: Control, value: Any) -> float | str:
    if control.range is None:
        if isinstance(value, str) and value in FAMILIES:
            return value
        raise StudyError(f"{control.key}: must be one of {', '.join(FAMILIES)}, not {shown(value)}")
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise StudyError(f"{control.key}: must be a number, not {shown(value)}")
    return float(value)


def _measures(case: Case) -> dict[str, Measure]:
    """Of each input that can be changed by name: no point of a line, and none of a model's own."""
    variables, shared = case.model.variables, case.document.variables
    found = dict.fromkeys(shared, Measure())
    for table in (case.model.inputs, case.document.analysis):
        for _, name, quantity in quantities_of(table, ""):
            own = variables.aliases.get(name, name)
            if own in shared or not own.endswith("]"):
                found[own] = quantity.measure
    return {name: found[name] for name in variables.definitions if name in found}


def _of_orientations(case: Case) -> Iterator[Control]:
    """A joint's scatter, which is a plain number and no random variable's."""
    for own in listing(case):
        if own.key in _OF_POLES and isinstance(own.value, float):
            measure = _OF_POLES[own.key]
            reach = around(own.value, 0, measure)
            yield Control(own.path, own.label, measure.unit, own.value, reach)


def _of_distribution(
    name: str, written: Distribution, unit: str, measure: Measure
) -> Iterator[Control]:
    if written.mean is None:
        low, high = written.bounds
        for key, label in _ENDS.items():
            if (end := getattr(written, key)) is not None:
                yield Control(
                    f"{name}.{key}", label, unit, end, around(end, (high - low) / 4, measure)
                )
        return
    mean, sd = written.mean, written.spread
    label = "Mean, before truncation" if written.truncated else "Mean"
    yield Control(f"{name}.mean", label, unit, mean, around(mean, sd or 0, measure))
    if (cov := written.cov) is not None:
        yield Control(f"{name}.cov", "Coefficient of variation", "", cov, of_scatter(cov, 1))
    elif sd is not None:
        yield Control(f"{name}.sd", "Standard deviation", unit, sd, of_scatter(sd, mean))
    if written.dist in FAMILIES and not isinstance(written, FromFile):
        yield Control(f"{name}.dist", "Distribution", "", written.dist)


def _pairs(case: Case, random: list[str]) -> dict[tuple[str, str], float]:
    """The study's own; then every pair of a few variables, or else each c with its φ."""
    variables, pairs = case.model.variables, {}
    for own in case.document.correlation:
        first, second = sorted(variables.aliases.get(name, name) for name in own.between)
        pairs[first, second] = own.rho
    random = sorted(name for name in random if name not in variables.scales)
    for first, second in combinations(random, 2):
        if len(random) <= _MAX_ALL_PAIRS or first.replace("cohesion", "friction") == second:
            pairs.setdefault((first, second), 0.0)
    return {pair: rho for pair, rho in pairs.items() if set(pair) <= variables.definitions.keys()}
