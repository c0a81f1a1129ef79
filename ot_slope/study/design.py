"""The value of one input at which a method's β reaches a target."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ot_slope.errors import StudyError, suggest
from ot_slope.methods import FORM, METHODS, MethodResult
from ot_slope.methods.result import index_of
from ot_slope.probability.series import SYSTEM
from ot_slope.study.case import Case
from ot_slope.study.document import Design
from ot_slope.study.runner import StudyProgress, run_case, run_methods
from ot_slope.study.varying import Varied

_SCAN = 9  # values across the bounds, where the two ends do not enclose the target
_EDGE_STEPS = 6  # towards where the input stops being possible
_BEYOND = 40.0  # stands for the β of a limit state that cannot fail
_MISS = 0.01  # in β, beyond any sampling error: more means that β jumps past the target


def check_design(design: Design, varied: Varied, base: Case) -> None:
    """What can be told before computing."""
    known = {**METHODS, **base.model.methods}
    if design.method not in known or not known[design.method].gives_pf:
        names = [name for name, method in known.items() if method.gives_pf]
        raise StudyError(
            f"design.method: {design.method!r} gives no β; {suggest(design.method, names)}"
        )
    if design.limit_state not in (None, *base.limit_states):
        hint = suggest(design.limit_state or "", base.limit_states)
        raise StudyError(f"design.limit_state: there is no {design.limit_state!r}; {hint}")
    mistake = None
    for value in np.linspace(design.bounds[0], design.bounds[1], _SCAN).tolist():
        try:
            case = varied.case_at(value)
        except StudyError as error:
            mistake = mistake or error
            continue
        if case.limit_states and case.model.joint.dimension:
            return
    raise mistake.within("design") if mistake else StudyError("design: it needs a random variable")


@dataclass(frozen=True)
class _Trial:
    beta: float  # NaN where the input is impossible, or the method gives nothing
    limit_state: str | None = None
    result: MethodResult | None = None
    reason: str = ""


@dataclass
class _Search:
    design: Design
    varied: Varied
    progress: StudyProgress
    trials: dict[float, _Trial] = field(default_factory=dict)

    def excess(self, value: float) -> float:
        if value not in self.trials:
            self.progress("Design", 1 - 0.85 ** len(self.trials))
            self.trials[value] = self._try(value)
        return self.trials[value].beta - self.design.target

    def brackets(self) -> list[tuple[float, float]]:
        """Neighbouring values tried that lie on either side of the target."""
        pairs = pairwise(sorted(self.trials))
        return [(a, b) for a, b in pairs if self.excess(a) * self.excess(b) <= 0]

    def explore(self) -> None:
        low, high = self.design.bounds
        if self.excess(low) * self.excess(high) <= 0:
            return
        for value in np.linspace(low, high, _SCAN).tolist():
            self.excess(value)
        for _ in range(_EDGE_STEPS):
            for a, b in [] if self.brackets() else list(pairwise(sorted(self.trials))):
                if np.isnan(self.excess(a)) != np.isnan(self.excess(b)):
                    self.excess((a + b) / 2)

    def _try(self, value: float) -> _Trial:
        """Of the limit state named; else of the system, or of whichever is the least reliable."""
        try:
            case = self.varied.case_at(value)
        except StudyError as error:
            return _Trial(np.nan, reason=str(error))
        wanted = self.design.limit_state or (SYSTEM if case.document.analysis.system else None)
        states = {name: s for name, s in case.limit_states.items() if wanted in (None, name)}
        method = {**METHODS, **case.model.methods}[self.design.method]
        found = run_methods(replace(case, methods={method.name: method}), states)
        trials = [self._read(case, name, found[name].get(method.name), value) for name in states]
        if unknown := [trial for trial in trials if np.isnan(trial.beta)]:
            return unknown[0]
        return min(trials, key=lambda trial: trial.beta, default=_Trial(np.nan))

    def _read(self, case: Case, name: str, result: MethodResult | None, value: float) -> _Trial:
        if result and result.pf is not None:
            beta = index_of(result.pf) if result.beta is None else result.beta
            return _Trial(float(np.clip(beta, -_BEYOND, _BEYOND)), name, result)
        # No index, as when nothing can move: that still tells which side of the target this is.
        failing = case.limit_states[name].trial_failures()
        if failing in (0.0, 1.0):
            return _Trial(_BEYOND * (1 - 2 * failing), name)
        reason = f"with {self.varied.name} at {value:g}, {name}: {result and result.message}"
        return _Trial(np.nan, name, reason=reason)


def solve_design(
    design: Design, varied: Varied, progress: StudyProgress
) -> tuple[dict[str, Any], list[str]]:
    """The result's `design`, and its warnings."""
    search = _Search(design, varied, progress)
    search.explore()
    solutions = len({a if search.excess(a) == 0 else b for a, b in search.brackets()})
    value, message = _root(search)
    data: dict[str, Any] = {
        "vary": design.vary,
        "unit": varied.unit,
        "method": design.method,
        "target_beta": design.target,
        "status": "ok" if message is None else "no solution",
        **dict.fromkeys(("value", "beta", "pf", "factor", "limit_state")),
    }
    data["tried"] = [
        {"value": tried, "beta": trial.result and trial.result.beta}
        for tried, trial in sorted(search.trials.items())
    ]
    if message is not None:
        return data | {"message": message}, [message]
    trial, case = search.trials[value], varied.case_at(value)
    assert trial.result is not None and trial.limit_state is not None
    run = run_case(case, lambda label, done: progress(f"{label}, design", done))
    data |= {
        "value": value,
        "beta": trial.beta,
        "pf": trial.result.pf,
        "factor": value / varied.written if varied.written else None,
        "limit_state": trial.limit_state,
        **_factors(case, trial.limit_state),
        "limit_states": run.data["limit_states"],
    }
    several = ["other values within the bounds reach the target too; narrow them to choose"]
    return data, several * (solutions > 1) + run.warnings


def _root(search: _Search) -> tuple[float, str | None]:
    """The value, nearest to the written one if there are several; or why there is none."""
    from scipy.optimize import brentq

    design, name = search.design, search.varied.name
    (low, high), target = design.bounds, f"β {design.target:.3g}"
    if not (brackets := search.brackets()):
        betas = [t.beta for t in search.trials.values() if not np.isnan(t.beta)]
        reasons = [f" ({t.reason})" for t in search.trials.values() if t.reason][:1]
        found = "the method gives no β there"
        if betas:
            best = min(betas, key=lambda beta: abs(beta - design.target))
            found = "every value tried exceeds it" if best > design.target else "all fall short"
            found += f", the nearest being β {best:.3g}" * (abs(best) < _BEYOND)
        return (
            np.nan,
            f"no {name} from {low:g} to {high:g} gives {target}: {found}{''.join(reasons)}",
        )
    written = search.varied.written or 0.0
    a, b = min(brackets, key=lambda pair: abs(sum(pair) / 2 - written))
    try:
        value = float(brentq(search.excess, a, b, xtol=1e-6 * (high - low), rtol=1e-7, disp=False))
    except ValueError:  # SciPy's answer to a NaN
        reason = list(search.trials.values())[-1].reason
        return np.nan, f"{target} lies between {a:g} and {b:g}, but the search stopped {reason}"
    miss, result = abs(search.excess(value)), search.trials[value].result
    if result and result.pf_interval and result.beta is not None:
        low_beta, high_beta = (index_of(pf) for pf in reversed(result.pf_interval))
        miss = max(low_beta - design.target, design.target - high_beta, 0.0)
    if miss > _MISS:
        cause = "; the method may need more samples" * bool(result and result.pf_interval)
        return np.nan, f"β jumps past {design.target:.3g} where {name} is {value:.5g}{cause}"
    return value, None


def _factors(case: Case, name: str) -> dict[str, Any]:
    """FORM's design point and partial factors; for a system, those of its likeliest member."""
    by_form = replace(case, methods={FORM.name: FORM})
    result = run_methods(by_form, {name: case.limit_states[name]})[name][FORM.name]
    if shares := result.member_shares:
        return _factors(case, max(shares, key=shares.__getitem__))
    return {"design_point": result.design_point, "partial_factors": result.partial_factors}
