"""What every method shares: OpenTURNS' interface, the count of evaluations, and error handling."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Literal, Self, TypeAlias

import numpy as np
import openturns as ot

from ot_slope import clock
from ot_slope.dual import Array, Value
from ot_slope.errors import AnalysisError, cause_of
from ot_slope.inputs.quantity import Values, sample_count
from ot_slope.methods.getters import OwnImportance, WithGetters
from ot_slope.methods.result import MethodResult
from ot_slope.methods.settings import Analysis
from ot_slope.methods.systems.combination import system_result
from ot_slope.probability.differences import sound_step, step_warnings
from ot_slope.probability.events import limit_state_of
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Outcome, Response
from ot_slope.probability.series_system import Series

# Told the fraction of the work that is done.
Progress: TypeAlias = Callable[[float], None]
OnSystems: TypeAlias = Literal["directly", "linearised", "never"]

_PULSE = 0.1  # s


class NotApplicable(Exception):
    """The method does not apply to this limit state, and is skipped."""


class _ReportRaised(BaseException):
    """Carries an error of the user's `progress` out, which would pass for one of the model."""


class _Pulse:
    """Reports progress during a long search too, which lets the live page cancel it."""

    def __init__(self, report: Callable[[], None]) -> None:
        self._report, self._last = report, clock.now()

    def beat(self) -> None:
        if clock.now() > self._last + _PULSE:
            self._last = clock.now()
            try:
                self._report()
            except Exception as error:
                raise _ReportRaised(error) from None


class Algorithm(ABC):
    """Give it an event, call `run()`, then `getResult()`."""

    name: ClassVar[str]  # in a study file
    label: ClassVar[str]  # in tables and figures
    summary: ClassVar[str]
    gives_pf: ClassVar[bool] = True
    # It takes a series system as any other limit state, linearised member by member, or not at all.
    on_systems: ClassVar[OnSystems] = "never"
    _among_others = False  # whether its study has further limit states
    _pulse: _Pulse | None = None

    def __init__(self, event: ot.RandomVector) -> None:
        self.setEvent(event)
        self._evaluations = self._gradient_evaluations = 0

    def getEvent(self) -> ot.RandomVector:
        return self._event

    def setEvent(self, event: ot.RandomVector) -> None:
        self._state, self._event = limit_state_of(event), event
        self._joint = self._state.joint
        self._result: MethodResult | None = None
        self._of_differences: tuple[str, ...] = ()  # warnings

    def run(self) -> None:
        """Raises AnalysisError if the method fails; `getResult()` then says the same."""
        self._conclude(partial(self._solve_any, {}))
        result = self._outcome
        if result.status == "failed":
            raise AnalysisError(f"{self.label}: {result.message}")

    def getResult(self) -> MethodResult:
        """It also has the getters of the result of OpenTURNS' like algorithm, if there is one."""
        return WithGetters(**vars(self._outcome), native=copy(self)._as_openturns)

    def _as_openturns(self, result: MethodResult) -> Any:
        return OwnImportance(None, result.importance or {})

    @property
    def _outcome(self) -> MethodResult:
        if self._result is None:
            raise AnalysisError("there is no result yet: call run() first")
        return self._result

    @property
    def _native_event(self) -> ot.RandomVector:
        return self._state.event if isinstance(self._event, LimitState) else self._event

    @classmethod
    def _for_study(cls, event: ot.RandomVector, analysis: Analysis) -> Self:
        return cls(event)

    @classmethod
    def _run_together(cls, algorithms: Sequence[Self], progress: Progress) -> None:
        """Run a study's limit states, leaving each with a result even if another fails."""
        known: dict[str, MethodResult] = {}
        for done, algorithm in enumerate(algorithms, 1):
            algorithm._among_others = len(algorithms) > 1
            algorithm._pulse = _Pulse(partial(progress, (done - 1) / len(algorithms)))
            try:
                algorithm._conclude(partial(algorithm._solve_any, known), caught=Exception)
            except _ReportRaised as stop:
                raise stop.args[0] from None
            known[algorithm._state.name] = algorithm._outcome
            progress(done / len(algorithms))

    def _block_count(self) -> int:
        """About how many pieces of its work different workers could take."""
        return 1

    @abstractmethod
    def _solve(self) -> MethodResult:
        """Raises AnalysisError or NotApplicable when there is no result."""

    def _solve_any(self, known: Mapping[str, MethodResult]) -> MethodResult:
        """`known` holds this method's results so far, which a system need not find again."""
        kernel = self._state.kernel
        if not isinstance(kernel, Series) or self.on_systems == "directly":
            return self._solve()
        if self.on_systems == "never":
            raise NotApplicable("it cannot combine the limit states of a system")
        results, left_out, cost = {}, [], 0
        for member in (replace(member, joint=self._joint) for member in kernel.members):
            result = known.get(member.name) or self._on_member(member)
            cost += result.evaluations
            if result.beta is not None:
                results[member.name] = result
            elif "design_points" not in result.trace and member.never_fails():
                left_out.append(member.name)
            else:
                error = AnalysisError if result.status == "failed" else NotApplicable
                raise error(f"it gives no β for the limit state {member.name}")
        if not results:
            raise NotApplicable("it gives no β for any limit state of the system")
        found = system_result(results, left_out)
        return replace(found, trace=found.trace | {"member_evaluations": cost})

    def _on_member(self, member: LimitState) -> MethodResult:
        algorithm = type(self)(member)
        algorithm._conclude(algorithm._solve)
        result = algorithm._outcome
        self._evaluations += result.evaluations
        self._gradient_evaluations += result.gradient_evaluations
        return result

    def _conclude(
        self,
        solve: Callable[[], MethodResult],
        caught: type[Exception] = AnalysisError,
        earlier_seconds: float = 0.0,
    ) -> None:
        start = clock.now()
        try:
            with np.errstate(all="ignore"):
                result = solve()
        except NotApplicable as reason:
            result = MethodResult("skipped", str(reason))
        except caught as error:
            result = MethodResult("failed", cause_of(error))
        self._result = replace(
            result,
            warnings=result.warnings + self._of_differences,
            evaluations=self._evaluations,
            gradient_evaluations=self._gradient_evaluations,
            seconds=earlier_seconds + clock.now() - start,
        )
        self._evaluations = self._gradient_evaluations = 0

    def _respond(self, x: Array, gradient: bool = False) -> Response:
        """The limit state at the samples `x`, counted."""
        if self._pulse:
            self._pulse.beat()
        if gradient and not self._state.exact_gradient and self._state.step is None:
            step = sound_step(replace(self._state, kernel=self._counting_kernel))
            self._state, self._of_differences = replace(self._state, step=step), step_warnings(step)
        self._evaluations += self._cost(x, gradient)
        self._gradient_evaluations += len(x) if gradient else 0
        return self._state.respond(x, gradient)

    def _counting_kernel(self, values: Values) -> Response:
        self._evaluations += sample_count(values)
        return self._state.kernel(values)

    def _cost(self, x: Array, gradient: bool) -> int:
        differenced = gradient and not self._state.exact_gradient
        return len(x) * (1 + 2 * x.shape[1] if differenced else 1)

    def _need_moments(self, moments: Array) -> None:
        if not np.isfinite(moments).all():
            raise NotApplicable("a variable's tails are too heavy for the moments that it needs")

    def _need_margin(self, response: Response, where: str) -> None:
        for condition in response.met:
            if condition.outcome is Outcome.UNDEFINED:
                raise AnalysisError(f"the safety margin is undefined {where} ({condition.label})")
            if condition.distance is None:
                raise NotApplicable(f"the safety margin has no value {where} ({condition.label})")

    def _moment_margin(self, response: Response, where: str) -> Value:
        """The margin whose moments are taken, provided that it has a value `where` it is needed."""
        self._need_margin(response, where)
        margin = response.margin_as(self._state.margin)
        if not np.all(np.isfinite(margin)):
            needs = "load" if self._state.margin == "ratio" else "load and resistance"
            raise NotApplicable(
                f'margin = "{self._state.margin}" needs a positive {needs} {where}; '
                'use margin = "difference"'
            )
        return margin

    def _skip_if_constant(self) -> None:
        """Tells a constant margin from one whose gradient is only zero at the means."""
        u = 2 * self._joint.trial_points(32)
        if np.ptp(self._respond(self._joint.to_physical(u)).margin) == 0:
            raise NotApplicable("the safety margin does not change with the random variables")
