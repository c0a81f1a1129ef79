"""What a study found. Each field is a key of result.json, by the rules of `serialization`."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias, TypeVar

from ot_slope.methods import MethodResult
from ot_slope.methods.result import WHOLE_SLOPE, WholeSlopeResult
from ot_slope.models.input_labels import of_input
from ot_slope.study.histograms import Histogram

T = TypeVar("T")
Details: TypeAlias = dict[str, Any]  # a model's own, of any shape
_IF_SOLVED = {"null_beside": "value"}


@dataclass(frozen=True)
class Comparison:
    reference: str | None
    delta_beta: dict[str, float | None]
    agree: bool | None  # None without a witness
    note: str
    warning: str | None = field(default=None, metadata={"key": None})


@dataclass(frozen=True)
class LimitStateResult:
    """The first four are at the mean values; a bare safety margin has no R, S or R/S."""

    factor_of_safety: float | None
    resistance: float | None
    load: float | None
    margin: float | None
    unit: str
    details: Details
    methods: dict[str, MethodResult]
    comparison: Comparison | None = None
    members: list[str] | None = None  # of a system
    factor_by: str | None = None  # the method of slices
    whole_slope: WholeSlopeResult | None = None
    caveat: str | None = None  # on what its Pf is of
    switches_mode: bool | None = field(default=None, metadata={"key": None})
    updated: MethodResult | None = field(default=None, metadata={"key": None})  # as in `Updated`

    @property
    def every_result(self) -> dict[str, MethodResult]:
        """The methods', and then the whole slope's."""
        return self.methods | ({WHOLE_SLOPE: self.whole_slope} if self.whole_slope else {})

    @property
    def reference(self) -> str | None:
        return self.comparison.reference if self.comparison else None

    def delta_beta(self, method: str) -> float | None:
        return self.comparison.delta_beta.get(method) if self.comparison else None

    @property
    def with_pf(self) -> dict[str, MethodResult]:
        return {method: found for method, found in self.methods.items() if found.pf is not None}

    @property
    def best_method(self) -> str | None:
        return self.reference or next(iter(self.with_pf), None)

    @property
    def best(self) -> MethodResult:
        """The best of the methods' results; an empty one if no method gave a Pf."""
        return self.methods[self.best_method] if self.best_method else MethodResult()

    @property
    def estimates(self) -> dict[str, MethodResult]:
        """Those of `every_result` that have a Pf."""
        return {name: found for name, found in self.every_result.items() if found.pf is not None}

    @property
    def answer_method(self) -> str | None:
        return WHOLE_SLOPE if WHOLE_SLOPE in self.estimates else self.best_method

    @property
    def answer(self) -> MethodResult:
        """The result to quote: the whole slope's, where there is one."""
        return self.estimates.get(WHOLE_SLOPE, self.best)

    @property
    def importance(self) -> dict[str, dict[str, float]]:
        """By method, and then by variable; at failure, where a method has that too."""
        return {
            method: shares
            for method, found in self.every_result.items()
            if (shares := found.failure_importance or found.importance)
        }

    @property
    def ranking_method(self) -> str | None:
        """One that looks at failure, whose cause may be other than the scatter's."""
        counted = (method for method, found in self.methods.items() if found.failure_importance)
        order = (WHOLE_SLOPE, *counted, "form", self.best_method, *self.methods)
        return next((method for method in order if method in self.importance), None)

    @property
    def ranked_variables(self) -> list[str]:
        """Most important first. One with no share at all belongs to another limit state."""
        totals: Counter[str] = Counter()
        for shares in self.importance.values():
            totals.update(shares)
        leading = self.importance.get(self.ranking_method or "", {})
        names = [name for name, total in totals.most_common() if total]
        return sorted(names, key=lambda name: -round(leading.get(name, 0), 3))

    @property
    def has_only_margin(self) -> bool:
        """A system has a factor of safety, though no R and S."""
        return self.load is None and self.factor_of_safety is None

    @property
    def severity(self) -> tuple[float, float]:
        """Sorts the most likely to fail first; without a Pf, by factor of safety."""
        strength = self.margin if self.has_only_margin else self.factor_of_safety
        found = self.updated if self.updated and self.updated.pf is not None else self.answer
        pf = float((self.margin or 0) < 0) if found.pf is None else found.pf
        return -pf, math.inf if strength is None else strength


LimitStates: TypeAlias = dict[str, LimitStateResult]


def governing_first(states: LimitStates) -> LimitStates:
    """A system governs, though another method's Pf for one of its members may be the higher."""

    def rank(name: str) -> tuple[bool, tuple[float, float]]:
        state = states[name]
        return not (state.members and (state.answer_method or not state.methods)), state.severity

    return {name: states[name] for name in sorted(states, key=rank)}


def distinct(states: LimitStates) -> dict[str, list[str]]:
    """The first of each group with the same figures, such as blocks that slide on the same joint,
    and the names of all in its group."""
    groups: dict[tuple[float | None, ...], list[str]] = {}
    for name, state in states.items():
        figures = state.resistance, state.load, state.margin, (state.updated or state.answer).pf
        key = state.members is None, *(x and float(f"{x:.9g}") for x in figures)
        groups.setdefault(key, []).append(name)
    return {names[0]: names for names in groups.values()}


@dataclass(frozen=True)
class RandomVariable:
    dist: str
    mean: float
    sd: float


@dataclass(frozen=True)
class InputLabel:
    text: str
    unit: str

    @property
    def heading(self) -> str:
        return f"{self.text} ({self.unit})" if self.unit else self.text


@dataclass(frozen=True)
class UpdatedVariable:
    mean: float
    sd: float
    unit: str
    histogram: Histogram | None = field(default=None, metadata={"key": None})  # if it has changed


@dataclass(frozen=True)
class ObservationResult:
    limit_state: str
    outcome: str
    unit: str
    value: float | None = None
    sd: float | None = None
    stage: int | None = None
    # Roughly, given those before it; for a reading, of one as far out or further.
    probability: float | None = None


@dataclass(frozen=True)
class Updated:
    """The figures after the observations."""

    status: Literal["ok", "failed"]
    observations: dict[str, ObservationResult]
    variables: dict[str, UpdatedVariable]
    limit_states: dict[str, MethodResult]
    effective_samples: int | None = None
    message: str | None = None
    observed: list[str] | None = None  # the variables that are the same then as now
    new: list[str] | None = None  # those that were observed, but have another distribution here


@dataclass(frozen=True)
class Summary:
    """The figure to quote. With no failed sample `pf` is 0, and `pf_interval` has its bound."""

    limit_state: str
    factor_of_safety: float | None
    beta: float | None
    pf: float | None
    pf_interval: tuple[float, float] | None
    basis: str
    meets_target: bool | None
    target_beta: float | None = None
    pf_sum: float | None = None  # of several limit states that are no system
    governing_case: str | None = None  # in the base case's, which is itself named ""
    every_case_meets_target: bool | None = field(
        default=None, metadata={"null_beside": "governing_case"}
    )


class _MayBeUpdated:
    """Gives each of its `limit_states` its own part of `updated`, which the JSON holds once."""

    def __post_init__(self: Any) -> None:
        if self.updated and self.limit_states:
            own = self.updated.limit_states
            states = {n: replace(s, updated=own.get(n)) for n, s in self.limit_states.items()}
            object.__setattr__(self, "limit_states", states)


@dataclass(frozen=True)
class CaseResult(_MayBeUpdated):
    variables: dict[str, RandomVariable]
    limit_states: LimitStates
    details: Details
    summary: Summary | None = field(default=None, kw_only=True)
    updated: Updated | None = field(default=None, kw_only=True)

    @property
    def governing(self) -> str | None:
        if self.summary:
            return self.summary.limit_state
        return next(iter(governing_first(self.limit_states)), None)


@dataclass(frozen=True)
class Varied:
    """The input that a sweep or a design moves."""

    vary: str
    unit: str


@dataclass(frozen=True)
class SweepPoint(_MayBeUpdated):
    value: float
    limit_states: LimitStates
    updated: Updated | None = None


@dataclass(frozen=True)
class DesignTrial:
    value: float
    beta: float | None
    factor_of_safety: float | None = None  # where that is the target


@dataclass(frozen=True)
class DesignResult(Varied, _MayBeUpdated):
    written: float | None  # the input's value in the base case
    method: str | None
    target_beta: float | None
    status: Literal["ok", "no solution", "failed"]
    value: float | None
    beta: float | None
    pf: float | None
    factor: float | None
    limit_state: str | None
    tried: list[DesignTrial]
    message: str | None = None
    other_values: list[float] | None = None
    factors_of: str | None = None  # the limit state that the next two belong to
    design_point: dict[str, float] | None = field(default=None, metadata=_IF_SOLVED)
    partial_factors: dict[str, float | None] | None = field(default=None, metadata=_IF_SOLVED)
    limit_states: LimitStates | None = None
    target_fs: float | None = None  # in place of `target_beta`, and with no method
    updated: Updated | None = None


@dataclass(frozen=True)
class Total:
    beta: float | None
    pf: float | None


@dataclass(frozen=True)
class FragilityCurve:
    beta: list[float | None]
    pf: list[float | None]
    total: Total  # over the variable's distribution
    pf_bound: list[float | None] | None = None  # 95 %, where no sample failed
    pf_before: list[float | None] | None = None  # the observations
    total_before: Total | None = None


@dataclass(frozen=True)
class FragilityResult(Varied):
    values: list[float]
    limit_states: dict[str, FragilityCurve]


@dataclass(frozen=True)
class Published:
    """A source's figures, by case."""

    source: str
    pf_mean: dict[str, float]
    pf_cov: dict[str, float]


@dataclass(frozen=True)
class _Heading:
    format: int
    title: str
    description: str
    versions: dict[str, str]
    seed: int
    warnings: list[str]


@dataclass(frozen=True)
class StudyResult(CaseResult, _Heading):
    """A heading, the base case's result, and then the others'."""

    cases: dict[str, CaseResult]
    swept: Varied | None = None
    sweep: list[SweepPoint] | None = None
    design: DesignResult | None = None
    fragility: FragilityResult | None = None
    published: Published | None = None
    report: dict[str, str] | None = None  # the title block, as in the study
    labels: dict[str, InputLabel] | None = None  # of the random inputs, and those that are varied

    def label(self, name: str) -> InputLabel:
        """Release 0.1.0 saved none."""
        varied = {own.vary: own.unit for own in (self.swept, self.design) if own}
        return (self.labels or {}).get(name) or InputLabel(of_input(name), varied.get(name, ""))

    @property
    def all_cases(self) -> dict[str, CaseResult]:
        """The base case first, under the name ""."""
        return {"": self, **self.cases}

    @property
    def worst_case(self) -> str:
        if self.summary:
            return self.summary.governing_case or ""
        severity = {
            name: case.limit_states[governing].severity
            for name, case in self.all_cases.items()
            if (governing := case.governing)
        }
        return min(severity, key=severity.__getitem__, default="")

    @property
    def across_cases(self) -> dict[str, list[tuple[str, LimitStateResult]]]:
        """By limit state, the governing one first, and then with each case's name."""
        return self._by_limit_state((n, case.limit_states) for n, case in self.all_cases.items())

    @property
    def along_sweep(self) -> dict[str, list[tuple[float, LimitStateResult]]]:
        """By limit state, the governing one first, and then with each value."""
        return self._by_limit_state((point.value, point.limit_states) for point in self.sweep or ())

    def _by_limit_state(
        self, places: Iterable[tuple[T, LimitStates]]
    ) -> dict[str, list[tuple[T, LimitStateResult]]]:
        found: dict[str, list[Any]] = {name: [] for name in governing_first(self.limit_states)}
        for place, states in places:
            for name, state in states.items():
                found.setdefault(name, []).append((place, state))
        return {name: pairs for name, pairs in found.items() if pairs}

    def every_limit_state(self) -> Iterator[tuple[str, str, LimitStateResult]]:
        """Of the cases, the sweep and the design, each with how its warnings start and its name."""
        places = [(name and f"case {name}: ", c.limit_states) for name, c in self.all_cases.items()]
        if self.swept and self.sweep:
            places += [(f"{self.swept.vary} at {p.value:g}: ", p.limit_states) for p in self.sweep]
        if self.design and self.design.limit_states:
            places.append(("design: ", self.design.limit_states))
        return ((place, *named) for place, states in places for named in states.items())

    @property
    def any_failed(self) -> bool:
        found = [own for *_, state in self.every_limit_state() for own in state.methods.values()]
        places = (*self.all_cases.values(), *(self.sweep or ()), self.design)
        found += [r for p in places if p and p.updated for r in p.updated.limit_states.values()]
        return any(part.status == "failed" for part in (*found, self.design) if part)


@dataclass(frozen=True)
class ComparedStudies:
    """What `ot-slope compare` found."""

    format: int
    methods: list[str]
    studies: dict[str, StudyResult]
    errors: dict[str, str]  # why a study has no result

    @property
    def governing(self) -> dict[str, tuple[str, LimitStateResult]]:
        """Each study's governing limit state with its name, where a method ran on it."""
        return {
            study: (name, result.limit_states[name])
            for study, result in self.studies.items()
            if (name := result.governing) and result.limit_states[name].methods
        }
