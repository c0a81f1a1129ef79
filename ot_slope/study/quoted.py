"""The figure that the summary would quote for one limit state, and its check by sampling."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ot_slope.errors import first_few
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
from ot_slope.study.observations import is_searched
from ot_slope.study.result import LimitStateResult
from ot_slope.study.runner import StudyProgress, results_of

_MIN_CHECK_SAMPLES = 2_000
_UNCERTAIN = "its confidence interval is itself uncertain"
_FAR_APART = 0.5  # in β
_MAX_NAMED = 5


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
    def lowest_beta(self) -> float:
        """Its β, or the bound on it."""
        return index_of(self.pf_or_bound) if self.beta is None else self.beta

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


def quoted_for(case: Case, name: str, state: LimitStateResult) -> Quoted:
    if state.updated:
        return _of_updating(case, name, state, state.updated)
    if (whole := state.whole_slope) and whole.pf is not None:
        return _of_whole_slope(case, name, state, whole)
    return _of_methods(case, name, state, state.with_pf)


def needs_check(case: Case, quoted: Quoted) -> bool:
    """With the default methods, where Pf is too small for Monte Carlo."""
    state = quoted.state
    if quoted.was_checked or state.updated or not (case.has_default_methods and state.methods):
        return False
    form = state.methods["form"]
    within_reach = form.status == "failed" or (form.beta or math.inf) <= MAX_DISTANCE
    varies = state.methods["mc"].failures or state.methods["fosm"].beta is not None
    within_reach |= form.status == "skipped" and bool(varies)
    rare = not saw_enough(state.answer) and (quoted.pf or 0) < 0.5
    return rare and within_reach and state.answer is not state.whole_slope


def quoted_and_checked(
    case: Case, name: str, state: LimitStateResult, progress: StudyProgress
) -> Quoted:
    quoted = quoted_for(case, name, state)
    return checked(case, quoted, progress) if needs_check(case, quoted) else quoted


def checked(case: Case, quoted: Quoted, progress: StudyProgress) -> Quoted:
    """By importance sampling; or by subset simulation, where FORM gave it no design point."""
    name, state, analysis = quoted.name, quoted.state, case.document.analysis
    form = state.methods["form"]
    method = METHODS["subset" if form.beta is None else "is"]
    own = {name: case.series_of(state.members) if state.members else case.limit_states[name]}
    first = max(analysis.samples // 10, _MIN_CHECK_SAMPLES)
    # FORM on a system reuses its members' searches, which the check must make again.
    search = form.trace.get("member_evaluations", form.evaluations)
    for samples in (first, 10 * first):
        settings = analysis.model_copy(update={"samples": search + samples, "whole_slope": False})
        document = case.document.model_copy(update={"analysis": settings})
        alone = replace(case, document=document, limit_states=own, methods={method.name: method})
        result = results_of(alone, progress)[name][method.name]
        if result.beta is None or (saw_enough(result) and not _is_uncertain(result)):
            break
    check = f"{name}: the check by {method.label.lower()}"
    if result.pf is None:
        basis = (*quoted.basis, f"Its check by {method.label.lower()} failed.")
        warning = f"{check} failed: {result.message}"
        return replace(quoted, basis=basis, was_checked=True, warnings=(warning,))
    # However wide its interval, it shows what FORM's figure cannot.
    sampled = {"mc": state.methods["mc"], method.name: result}
    found = _of_methods(case, name, state, {m: r for m, r in sampled.items() if r.pf is not None})
    warnings = (f"{check}: {_UNCERTAIN}; raise samples",) * _is_uncertain(result)
    return replace(
        found, was_checked=True, warnings=warnings, can_pass=found.can_pass and not warnings
    )


def _is_uncertain(result: MethodResult) -> bool:
    return any(_UNCERTAIN in warning for warning in result.warnings)


def _of_methods(
    case: Case, name: str, state: LimitStateResult, given: Mapping[str, MethodResult]
) -> Quoted:
    tightest = max(given, key=lambda method: span(given[method])[0], default=None)
    if not (method := reference_among(given) or tightest):
        why = "no method gave one" if state.methods else "no method was chosen"
        why = why if case.model.joint.dimension else "no input is random"
        return Quoted(name, state, (f"There is no Pf, as {why}.",))
    result, label = given[method], case.known_methods[method].label
    evidence, doubt = evidence_of(method, result), ""
    if evidence is Evidence.MOMENTS:
        source = f"By {label}, unchecked: it uses only means and standard deviations."
    elif evidence in (Evidence.DESIGN_POINT, Evidence.SURROGATE):
        source, doubt = f"By {label}, which no sampling has confirmed.", _doubt_about(result, state)
    else:
        ran = ", run as a check as Monte Carlo saw too few failures" * (method not in state.methods)
        source = f"By {label}{ran}{_precision(result)}."
    failed = "The calculation for the whole slope failed." if state.whole_slope else ""
    quoted = _of(
        case,
        name,
        state,
        result,
        *filter(None, (source, doubt, _caveat(case, name, state), failed)),
    )
    counts = evidence is not Evidence.MOMENTS
    return replace(
        quoted, can_pass=quoted.can_pass and counts and not (doubt or failed), can_fail=counts
    )


def _doubt_about(result: MethodResult, state: LimitStateResult) -> str:
    """Why a design point cannot meet a target by itself."""
    if result.warnings or state.switches_mode:
        return "It may be far out: see its warning."
    sorm = state.with_pf.get("sorm")
    if sorm and are_apart(sorm, result) and span(sorm) < span(result):
        return f"SORM gives a lower β, {sorm.beta:z.2f}."
    return ""


def _precision(result: MethodResult) -> str:
    if result.beta is None:
        return f": {'every' if result.pf else 'no'} sample failed, so this is a 95 % bound"
    return "" if saw_enough(result) else "; it is rough, as its interval is wide"


def _of(
    case: Case, name: str, state: LimitStateResult, result: MethodResult, *basis: str
) -> Quoted:
    doubt = case.scope_of(name).doubt
    basis += tuple(filter(None, (doubt, other_cause(case, name, result))))
    quoted = Quoted(name, state, basis, result.beta, result.pf, result.pf_interval, not doubt, True)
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


def other_cause(case: Case, name: str, result: MethodResult) -> str:
    """A sentence, if some of its failed samples are not failures in the way that its name says."""
    key, label = case.scope_of(name).other_cause or ("", "")
    if not (result.failures and (count := (result.special_samples or {}).get(key))):
        return ""
    return f"For {name}, {count:,} of its {result.failures:,} failed samples are by {label}."


def _of_whole_slope(
    case: Case, name: str, state: LimitStateResult, whole: WholeSlopeResult
) -> Quoted:
    which = "of any of its limit states" if state.members else "that the search may try"
    basis = [f"By sampling the whole slope, which fails if any surface {which} does."]
    if whole.pf == 0:
        basis.append("None failed, even in samples scattered far more widely than the inputs.")
    doubts = ["It may be far out: see its warning."] if whole.warnings else []
    if (single := state.best).beta is not None and whole.beta is not None:
        theirs = f"The methods' β of {single.beta:z.2f}"
        lower = single.beta < whole.beta and single.pf_interval and are_apart(single, whole)
        if single.beta > whole.beta + _FAR_APART:
            basis.append(f"{theirs} is not the slope's, which fails on other surfaces.")
        elif lower and f"{name}.fixed" in case.limit_states:
            doubts.append(f"{theirs}, with a search in each sample, is lower: quote that.")
        elif lower:  # the whole slope has that very surface, so nothing else can explain it
            basis.append(f"{theirs} counts negative strengths, or unsolved samples as failures.")
    if deeper := whole.without_slivers:
        basis.append("Slivers make most of this Pf.")
        figure = (
            "none fails"
            if deeper.beta is None and not deeper.pf
            else f"Pf is {probability_text(deeper.pf)}"
        )
        basis.append(f"Without them, at min_depth = {deeper.min_depth:g}, {figure}.")
    quoted = _of(case, name, state, whole, *basis, *doubts)
    return replace(quoted, can_pass=quoted.can_pass and not doubts)


def _of_updating(case: Case, name: str, state: LimitStateResult, result: MethodResult) -> Quoted:
    if result.pf is None:
        return Quoted(name, state, (f"There is no Pf, as updating failed: {result.message}.",))
    seen = first_few([each.name for each in case.document.observations], _MAX_NAMED)
    whole = is_searched(case, name)
    basis = [
        f"By sampling{' the whole slope' * whole}, updated on the observations ({seen})"
        + ("." if result.beta is not None else f"{_precision(result)}.")
    ]
    before = quoted_for(case, name, replace(state, updated=None))
    if before.pf is not None and whole == (state.answer is state.whole_slope):
        basis.append(f"Before them it had {before.text}.")
    basis.append("" if whole else _caveat(case, name, state))
    doubts = ["It may be far out: see its warning."] if result.warnings else []
    quoted = _of(case, name, state, result, *filter(None, basis), *doubts)
    return replace(quoted, can_pass=quoted.can_pass and not doubts)


def _caveat(case: Case, name: str, state: LimitStateResult) -> str:
    if not state.members:
        return case.scope_of(name).caveat
    own = case.scope_of(state.members[0]).of_system
    return f"The system fails if any of its {len(state.members)} limit states does. {own}".strip()
