"""The figure that the summary would quote for one limit state, and its check by sampling."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from ot_slope.methods import METHODS, MethodResult
from ot_slope.methods.result import (
    WholeSlopeResult,
    bound_text,
    index_of,
    probability_of,
    probability_text,
)
from ot_slope.methods.sampling.importance import MAX_DISTANCE
from ot_slope.study.case import Case
from ot_slope.study.evidence import (
    Evidence,
    are_apart,
    evidence_of,
    reference_among,
    saw_enough,
    span,
)
from ot_slope.study.result import LimitStateResult
from ot_slope.study.runner import StudyProgress, results_of

_CHECK_SAMPLES = 2_000, 10_000  # the fewest and the most
_FAR_APART = 0.5  # in β


@dataclass(frozen=True)
class Quoted:
    """With no failed sample `pf` is 0, and `interval` holds its bound."""

    name: str
    state: LimitStateResult
    basis: tuple[str, ...]
    beta: float | None = None
    pf: float | None = None
    interval: tuple[float, float] | None = None
    can_pass: bool = False  # whether it is good enough to meet a target
    can_fail: bool = False
    was_checked: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def pf_or_bound(self) -> float:
        return self.pf or (self.interval[1] if self.interval else 0.0)

    @property
    def severity(self) -> tuple[float, float, float]:
        """Sorts the most likely to fail first."""
        beta = math.inf if self.beta is None else self.beta
        pf = -self.state.severity[0] if self.pf is None else self.pf
        return -pf, beta, self.state.severity[1]

    @property
    def text(self) -> str:
        if self.beta is None:
            return f"Pf {probability_text(1) if self.pf else bound_text(self.pf_or_bound)}"
        return f"β {self.beta:z.2f}"

    def meets(self, target: float | None) -> bool | None:
        if target is None or self.pf is None:
            return None
        if self.interval or self.beta is None:
            low, high = self.interval or (self.pf, self.pf)
            passes, fails = high <= probability_of(target), low > probability_of(target)
        else:
            passes, fails = self.beta >= target, self.beta < target
        return True if passes and self.can_pass else False if fails and self.can_fail else None


def quoted_for(
    case: Case, name: str, state: LimitStateResult, check: Mapping[str, MethodResult] = {}
) -> Quoted:
    """`check` is a result beyond those of the study's own methods."""
    if (whole := state.whole_slope) and whole.pf is not None:
        return _of(name, state, whole, *_of_whole_slope(whole, state))
    given = state.with_pf | dict(check)
    tightest = max(given, key=lambda method: span(given[method])[0], default=None)
    if not (method := reference_among(given) or tightest):
        why = "no method gave one" if state.methods else "no method was chosen"
        why = why if case.model.joint.dimension else "no input is random"
        return Quoted(name, state, (f"There is no Pf, as {why}.",))
    result, caveat = given[method], _caveat(case, name, state)
    basis = [_source(case, method, result, state, check), *[caveat] * bool(caveat)]
    if whole:
        basis.append("The calculation for the whole slope failed.")
    quoted = _of(name, state, result, *basis)
    unchecked = evidence_of(method, result) is Evidence.MOMENTS
    return replace(
        quoted, can_pass=quoted.can_pass and not (unchecked or whole), can_fail=not unchecked
    )


def needs_check(case: Case, quoted: Quoted) -> bool:
    """With the default methods, where Pf is too small for Monte Carlo."""
    state = quoted.state
    if quoted.was_checked or not (case.has_default_methods and state.methods):
        return False
    form = state.methods["form"]
    within_reach = form.status == "failed" or (form.beta or math.inf) <= MAX_DISTANCE
    within_reach |= form.status == "skipped" and bool(state.methods["mc"].failures)
    rare = not saw_enough(state.answer) and (quoted.pf or 0) < 0.5
    return rare and within_reach and state.answer is not state.whole_slope


def checked(case: Case, quoted: Quoted, progress: StudyProgress) -> Quoted:
    """By importance sampling; or by subset simulation, where FORM gave it no design point."""
    name, state, analysis = quoted.name, quoted.state, case.document.analysis
    form = state.methods["form"]
    method = METHODS["subset" if form.beta is None else "is"]
    samples = form.evaluations + min(max(analysis.samples, _CHECK_SAMPLES[0]), _CHECK_SAMPLES[1])
    changes = {"samples": samples, "whole_slope": False}
    document = case.document.model_copy(update={"analysis": analysis.model_copy(update=changes)})
    own = {name: case.series_of(state.members) if state.members else case.limit_states[name]}
    alone = replace(case, document=document, limit_states=own, methods={method.name: method})
    result = results_of(alone, progress)[name][method.name]
    if result.pf is None:
        warning = f"{name}: the check by {method.label.lower()} failed: {result.message}"
        basis = (*quoted.basis, f"Its check by {method.label.lower()} failed.")
        return replace(quoted, basis=basis, was_checked=True, warnings=(warning,))
    return replace(quoted_for(case, name, state, {method.name: result}), was_checked=True)


def _of(name: str, state: LimitStateResult, result: MethodResult, *basis: str) -> Quoted:
    quoted = Quoted(name, state, basis, result.beta, result.pf, result.pf_interval, True, True)
    if not (means := result.uncertain_means):
        return quoted
    if means.pf_mean is None:
        said = "It leaves out the uncertainty of the means, for which the method gave no Pf."
        return replace(quoted, basis=(*basis, said), can_pass=False)
    return replace(
        quoted,
        basis=(*basis, "It is the mean Pf over the uncertain means."),
        beta=index_of(means.pf_mean) if 0 < means.pf_mean < 1 else None,
        pf=means.pf_mean,
        interval=means.interval,
    )


def _of_whole_slope(whole: WholeSlopeResult, state: LimitStateResult) -> Iterator[str]:
    which = "of any of its limit states" if state.members else "that the search may try"
    yield f"By sampling the whole slope, which fails if any surface {which} does."
    if whole.pf == 0:
        yield "None failed, even in samples scattered far more widely than the inputs."
    if whole.warnings:
        yield "Take it with care: see its warning."
    if (single := state.best).beta is not None and whole.beta is not None:
        if single.beta > whole.beta + _FAR_APART:
            yield f"Do not quote the methods' β of {single.beta:z.2f}: the slope fails on other surfaces."
        elif single.beta < whole.beta and single.pf_interval and are_apart(single, whole):
            yield f"The methods' sampling gives a lower β, {single.beta:z.2f}."
            yield "Quote that, unless negative strengths or unsolved samples explain it."
    if deeper := whole.without_slivers:
        figure = (
            f"Pf is {probability_text(deeper.pf)}"
            if deeper.beta is None
            else f"β is {deeper.beta:z.2f}"
        )
        yield "Slivers make most of this Pf."
        yield f"Without them, at min_depth = {deeper.min_depth:g}, {figure}."


def _source(
    case: Case,
    method: str,
    result: MethodResult,
    state: LimitStateResult,
    check: Mapping[str, MethodResult],
) -> str:
    label, evidence = case.known_methods[method].label, evidence_of(method, result)
    if evidence is Evidence.MOMENTS:
        return f"By {label}, unchecked: it uses only means and standard deviations."
    if evidence is Evidence.DESIGN_POINT:
        doubt = "; take it with care, and see its warning" * bool(result.warnings)
        return f"By {label}, which no sampling was precise enough to confirm{doubt}."
    if method in check:
        label += ", run as a check as Monte Carlo saw too few failures"
    if result.beta is None:
        return (
            f"By {label}: {'every' if result.pf else 'no'} sample failed, so this is a 95 % bound."
        )
    if not saw_enough(result):
        return f"By {label}; it is rough, as its interval is wide."
    return f"By {label}."


def _caveat(case: Case, name: str, state: LimitStateResult) -> str:
    if not state.members:
        return case.scope_of(name).caveat
    caveats = {case.scope_of(member).caveat for member in state.members}
    own = case.scope_of(state.members[0]).of_system if any(caveats) else ""
    return f"The system fails if any of its {len(state.members)} limit states does. {own}".strip()
