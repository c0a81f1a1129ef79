"""The value of one input at which a method's β, or the factor of safety, reaches a target."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from ot_slope.errors import StudyError, located, suggest
from ot_slope.methods import FORM, Algorithm, MethodResult
from ot_slope.methods.result import UPDATED, WHOLE_SLOPE, beta_range
from ot_slope.methods.sampling.estimates import ENOUGH_FAILURES
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.series_system import SYSTEM
from ot_slope.study.case import Case
from ot_slope.study.case_run import CaseRun
from ot_slope.study.document import Design
from ot_slope.study.evidence import TOLERANCE, saw_enough
from ot_slope.study.quoted import quoted_and_checked
from ot_slope.study.result import DesignResult, DesignTrial
from ot_slope.study.runner import StudyProgress, run_cases
from ot_slope.study.scheduling import run_here
from ot_slope.study.updating import Updating
from ot_slope.study.varied_input import VariedInput

_SCAN = 9  # values across the bounds, as β may pass the target more than once
_EDGE_STEPS = 6  # towards where the input stops being possible
_BEYOND = 40.0  # stands for the β of a limit state that cannot fail
_TRIAL_REACH = 3.4  # the β that a trial sample with no failure vouches for
_NOISE = 0.01  # in the whole slope's β, from one value to the next
_MISS = 0.01  # in β, beyond any sampling error: more means that β jumps past the target


def check_design(design: Design, varied: VariedInput, base: Case) -> None:
    """What can be told before computing."""
    known = base.known_methods
    if base.document.observations and "method" in design.model_fields_set:
        raise StudyError("design.method: with observations it aims at the updated β; leave it out")
    if design.method not in known or not known[design.method].gives_pf:
        names = [name for name, method in known.items() if method.gives_pf]
        raise StudyError(
            f"design.method: {design.method!r} gives no β; {suggest(design.method, names, most=3)}"
        )
    if design.limit_state not in (None, *base.limit_states):
        hint = suggest(design.limit_state or "", base.limit_states)
        raise StudyError(f"design.limit_state: there is no {design.limit_state!r}; {hint}")
    of_system = base.document.analysis.system and design.limit_state in (None, SYSTEM)
    if of_system and known[design.method].on_systems == "never":
        raise StudyError(
            f"design.method: {design.method!r} gives no β for a system; "
            "choose another method, or name one of its limit states as limit_state"
        )
    mistake = None
    for value in np.linspace(design.bounds[0], design.bounds[1], _SCAN).tolist():
        try:
            case = varied.case_at(value)
        except StudyError as error:
            mistake = mistake or error
            continue
        if case.limit_states and (design.target_fs or case.model.joint.dimension):
            return
    with located("design"):
        raise mistake or StudyError("it needs a random variable")


@dataclass(frozen=True)
class _Trial:
    reached: float  # β or the factor of safety; NaN where the input is impossible, or there is none
    limit_state: str | None = None
    result: MethodResult | None = None
    reason: str = ""
    failed: bool = False  # the method did
    method: str | None = None
    warnings: tuple[str, ...] = ()  # of its inputs


@dataclass
class _Search:
    design: Design
    varied: VariedInput
    updating: Updating | None
    progress: StudyProgress
    trials: dict[float, _Trial] = field(default_factory=dict)

    def excess(self, value: float) -> float:
        if value not in self.trials:
            self.progress("Design", 1 - 0.85 ** len(self.trials))
            self.trials[value] = self._try(value)
        trial = self.trials[value]
        excess = trial.reached - self.design.target
        return 0.0 if trial.method in (WHOLE_SLOPE, UPDATED) and abs(excess) < _NOISE else excess

    def brackets(self) -> list[tuple[float, float]]:
        """Neighbouring values tried that lie on either side of the target."""
        pairs = pairwise(sorted(self.trials))
        return [(a, b) for a, b in pairs if self.excess(a) * self.excess(b) <= 0]

    def explore(self) -> None:
        values = np.linspace(self.design.bounds[0], self.design.bounds[1], _SCAN).tolist()
        excesses = [self.excess(value) for value in values[::2]]
        # A whole slope is costly, so a β that rises or falls throughout is taken at its word.
        is_costly = any(trial.method in (WHOLE_SLOPE, UPDATED) for trial in self.trials.values())
        if not (is_costly and abs(np.sign(np.diff(excesses)).sum()) == len(excesses) - 1):
            for value in values[1::2]:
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
        trials = (
            _factors(case, states) if self.design.target_fs else self._betas(case, states, value)
        )
        if not trials:
            return _Trial(np.nan)
        unknown = [trial for trial in trials if np.isnan(trial.reached)]
        worst = unknown[0] if unknown else min(trials, key=lambda trial: trial.reached)
        return replace(worst, warnings=tuple(case.warnings))

    def _betas(self, case: Case, states: dict[str, LimitState], value: float) -> list[_Trial]:
        if self.updating and case.model.joint.dimension:
            updated = self.updating.of(case, list(states))[0].limit_states
            read = (self._read(case, name, updated[name], value) for name in states)
            return [replace(trial, method=UPDATED) for trial in read]
        trials = []
        for method, own in _methods_for(self.design, case, states):
            found = run_here(case, method, own)
            read = (self._read(case, name, found.get(name), value) for name in own)
            trials += [replace(trial, method=method.name) for trial in read]
        return trials

    def _read(self, case: Case, name: str, result: MethodResult | None, value: float) -> _Trial:
        place, target = f"with {self.varied.name} at {value:g}, {name}", self.design.target
        if result and result.pf is not None:
            if result.beta is not None:
                return _Trial(float(np.clip(result.beta, -_BEYOND, _BEYOND)), name, result)
            low, high = beta_range(result)
            if low <= target <= high:
                return _Trial(np.nan, name, reason=f"{place}: too few samples to tell")
            return _Trial(_BEYOND if low > target else -_BEYOND, name, result)
        # No index, as when nothing can move: that still tells which side of the target this is.
        failed = bool(result and result.status == "failed")
        failing = np.nan if self.updating else _trial_failures(case.limit_states[name])
        if failing in (0.0, 1.0) and not (failed and (1 - 2 * failing) * target > _TRIAL_REACH):
            return _Trial(_BEYOND * (1 - 2 * failing), name)
        reason = f"{place}: {result.message if result else 'no input is random'}"
        return _Trial(np.nan, name, reason=reason, failed=failed)


@np.errstate(all="ignore")
def _factors(case: Case, states: dict[str, LimitState]) -> list[_Trial]:
    """At the means; not of points, whose overstress is no failure, unless one is asked for."""
    trials = []
    for name, state in states.items():
        if len(states) == 1 or case.scope_of(name).role != "local":
            response = state.respond(state.joint.means[None])
            factor = np.nan if response.factor_of_safety is None else response.first_factor
            if np.isnan(factor) and response.load is not None and np.all(response.margin > 0):
                factor = _BEYOND  # nothing drives it
            reason = f"{name} has no factor of safety" * bool(np.isnan(factor))
            trials.append(_Trial(float(factor), name, MethodResult(), reason))
    return trials


def _methods_for(
    design: Design, case: Case, states: dict[str, LimitState]
) -> list[tuple[type[Algorithm], dict[str, LimitState]]]:
    """The whole slope where there is one, unless a method is written."""
    method = case.known_methods[design.method]
    if "method" in design.model_fields_set or not case.whole_slope:
        return [(method, states)]
    whole_slope, searched = case.whole_slope
    others = {name: state for name, state in states.items() if name not in searched}
    return [(method, others), (whole_slope, {n: s for n, s in states.items() if n in searched})]


@np.errstate(all="ignore")
def _trial_failures(state: LimitState) -> float:
    """NaN where there is no margin to judge by."""
    try:
        undefined = np.isnan(state.respond(state.joint.means[None]).margin).any()
        return np.nan if undefined else state.trial_failures()
    except Exception:  # a user's function; the method has recorded its refusal
        return np.nan


def solve_design(
    design: Design, varied: VariedInput, updating: Updating | None, progress: StudyProgress
) -> tuple[DesignResult, list[str]]:
    """The result's `design`, and its warnings."""
    search = _Search(design, varied, updating, progress)
    search.explore()
    found = [_root(search, *bracket) for bracket in search.brackets()]
    roots = {root for root in found if isinstance(root, float)}
    unsolved = DesignResult(
        vary=design.vary,
        unit=varied.unit,
        written=varied.base_value,
        method=None
        if design.target_fs
        else next((t.method for t in search.trials.values() if t.method), design.method),
        target_beta=None if design.target_fs else design.target,
        target_fs=design.target_fs,
        status="failed" if any(t.failed for t in search.trials.values()) else "no solution",
        **dict.fromkeys(("value", "beta", "pf", "factor", "limit_state"), None),
        tried=[
            DesignTrial(
                value,
                trial.result.beta if trial.result else None,
                trial.reached if design.target_fs and trial.reached < _BEYOND else None,
            )
            for value, trial in sorted(search.trials.items())
        ],
    )
    if not roots:
        message = str(found[0]) if found else _why_none(search)
        at_ends = [text for value in design.bounds for text in search.trials[value].warnings]
        return replace(unsolved, message=message), [message, *at_ends]
    value, *others = sorted(roots, key=lambda root: (abs(root - (varied.base_value or 0.0)), root))
    trial, case = search.trials[value], varied.case_at(value)
    assert trial.result is not None and trial.limit_state is not None
    (run,) = run_cases([case], ["design"], progress)
    run = updating.applied(run, progress) if updating else run
    solved = replace(
        unsolved,
        status="ok",
        value=value,
        factor=value / varied.base_value if varied.base_value else None,
        limit_state=trial.limit_state,
        other_values=sorted(others),
        limit_states=run.result.limit_states,
        updated=run.result.updated,
    )
    listed = ", ".join(f"{other:.5g}" for other in sorted(others))
    warnings = [f"{varied.name} also reaches the target at {listed}"] * bool(others)
    if design.target_fs:
        said = "target_fs is reached at the means before the observations; target_beta heeds them"
        return solved, warnings + [said] * bool(updating) + run.warnings
    if updating:  # FORM's design point knows nothing of the observations
        solved = replace(solved, beta=trial.reached, pf=trial.result.pf)
        return solved, warnings + run.warnings
    whole = trial.method == WHOLE_SLOPE
    factors_of, by_form = (
        (trial.limit_state, trial.result) if whole else _by_form(case, trial.limit_state)
    )
    solved = replace(
        solved,
        method=trial.method or design.method,
        beta=trial.reached,
        pf=trial.result.pf,
        factors_of=factors_of,
        design_point=by_form.design_point,
        partial_factors=by_form.partial_factors,
    )
    warnings += [*_shortfall(run, trial.limit_state, design.target, progress), *run.warnings]
    if trial.method not in [method.name for method, _ in case.work]:  # else the run has said them
        label = "the whole slope" if whole else case.known_methods[design.method].label
        warnings += [f"{trial.limit_state}: {label}: {text}" for text in trial.result.warnings]
    return solved, warnings


def _shortfall(run: CaseRun, name: str, target: float, progress: StudyProgress) -> list[str]:
    """The method designed by may be poorer than the figure that a summary would quote."""
    quoted = quoted_and_checked(run.case, name, run.result.limit_states[name], progress)
    if quoted.state.answer.uncertain_means:  # no method designs for the mean Pf
        quoted = replace(quoted, can_fail=True)
    if quoted.meets(target - TOLERANCE) is not False:
        return []
    return [
        f"at this value {name} has {quoted.text}, which misses the target. {' '.join(quoted.basis)}"
    ]


def _why_none(search: _Search) -> str:
    design, trials, what = search.design, search.trials.values(), search.design.measure
    reached = [trial.reached for trial in trials if not np.isnan(trial.reached)]
    if not reached:
        found = "there is none" if design.target_fs else "the method gives no β there"
    elif min(reached) < design.target < max(reached):
        found = f"it lies among values that have no {what}"
    else:
        best = min(reached, key=lambda each: abs(each - design.target))
        found = f"every {what} found " + ("exceeds it" if best > design.target else "falls short")
        found += f", the nearest being {best:.3g}" * (abs(best) < _BEYOND)
    reason = next((f" ({trial.reason})" for trial in trials if trial.reason), "")
    return (
        f"found no {search.varied.name} from {design.bounds[0]:g} to {design.bounds[1]:g} "
        f"that gives {what} {design.target:.3g}: {found}{reason}"
    )


def _root(search: _Search, a: float, b: float) -> float | str:
    """The value between `a` and `b` that reaches the target, or why there is none."""
    from scipy.optimize import brentq

    target, name, what = search.design.target, search.varied.name, search.design.measure
    try:
        value = float(brentq(search.excess, a, b, xtol=1e-6 * (b - a), rtol=1e-7, disp=False))
    except ValueError:  # SciPy's answer to a NaN
        reason = list(search.trials.values())[-1].reason
        return f"{what} {target:.3g} lies between {a:g} and {b:g}, but the search stopped {reason}"
    miss, result = abs(search.excess(value)), search.trials[value].result
    if result and result.pf_interval and result.beta is not None:
        low, high = beta_range(result)
        miss = max(low - target, target - high, 0.0)
        if result.failures is not None and not saw_enough(result):
            return (
                f"near {name} = {value:.3g}, {result.failures:,} of {result.evaluations:,} samples "
                f"failed, and β {target:.3g} needs {ENOUGH_FAILURES} that fail and as many that do "
                "not; take more samples, or another method"
            )
    if miss > _MISS:
        cause = "; the method may need more samples" * bool(result and result.pf_interval)
        return f"{what} jumps past {target:.3g} where {name} is {value:.5g}{cause}"
    return value


def _by_form(case: Case, name: str) -> tuple[str, MethodResult]:
    """A limit state's name and FORM's result; for a system, those of its likeliest member."""
    found = run_here(case, FORM, {name: case.limit_states[name]})
    result = found.get(name, MethodResult("skipped"))
    if shares := result.member_shares:
        return _by_form(case, max(shares, key=shares.__getitem__))
    return name, result
