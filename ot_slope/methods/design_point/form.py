"""The first-order reliability method."""

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import openturns as ot

from ot_slope.dual import Array, tangent_of, value_of
from ot_slope.errors import AnalysisError
from ot_slope.methods.algorithm import Algorithm, NotApplicable
from ot_slope.methods.design_point import at_jumps, global_search
from ot_slope.methods.design_point.local_search import DesignPoint, Linearise, Undefined
from ot_slope.methods.result import MethodResult, probability_of
from ot_slope.probability.limit_state import Searching, Switching

# How a user's function refuses the far-fetched points that the search tries.
_OUT_OF_DOMAIN = (ArithmeticError, ValueError, RuntimeError)
_MAX_AT_JUMPS = 400  # gradients


class FORM(Algorithm):
    """Hasofer and Lind's β: the distance in standard normal space to the limit state surface.

    β is negative when the variables' medians fail. The search looks for further design points,
    and reports those within 1 of β; it cannot prove that there is no nearer one.
    """

    name = "form"
    label = "FORM"
    summary = "first-order reliability: the design point and importance factors"
    on_systems = "linearised"
    _native: ClassVar[type] = ot.FORMResult

    def __init__(self, event: ot.RandomVector, after_solver: ot.RandomVector | None = None) -> None:
        """Also as `FORM(solver, event)`, like OpenTURNS'. Of the solver, only the starting point is
        used, as one more start."""
        super().__init__(event if after_solver is None else after_solver)
        self._solver = None if after_solver is None else event

    def getNearestPointAlgorithm(self) -> ot.OptimizationAlgorithm:
        return ot.OptimizationAlgorithm(self._solver or ot.AbdoRackwitz())

    def setNearestPointAlgorithm(self, solver: ot.OptimizationAlgorithm) -> None:
        self._solver = solver

    def getAnalyticalResult(self) -> MethodResult:
        return self.getResult()

    def _as_openturns(self, result: MethodResult) -> Any:
        if result.member_shares:  # a system has no one design point
            return super()._as_openturns(result)
        event, x = self._native_event, self._joint.to_physical(result.trace["design_points"][:1])[0]
        u = event.getAntecedent().getDistribution().getIsoProbabilisticTransformation()(x)
        return self._native(u, event, self._side < 0)

    def _solve(self) -> MethodResult:
        return self._first_order(self._search())

    def _search(self) -> list[DesignPoint]:
        """Every design point found, nearest first; `_side` is then the sign of their β."""
        self._side = self._side_of_origin()
        self._nearest_undefined = np.inf
        surface = self._surface(self._linearise_in_search)
        try:
            return global_search.design_points(surface, self._given_starts())
        except AnalysisError as error:
            self._skip_if_constant()
            if isinstance(self._state.kernel, Switching):
                raise NotApplicable(f"the safety margin jumps between modes: {error}") from None
            unreached = isinstance(error, global_search.NoSurface) and self._among_others
            if unreached and self._state.never_fails():  # the others' figures are then whole
                raise NotApplicable(f"it {error}") from None
            raise

    def _given_starts(self) -> Array:
        joint, given = self._joint, self._solver and self._solver.getStartingPoint()
        if not given or len(given) != joint.dimension:
            return np.empty((0, joint.dimension))
        return joint.to_standard(np.array([given]))

    def _surface(self, linearise: Linearise) -> global_search.LimitStateSurface:
        kernel, dimension = self._state.kernel, self._joint.dimension
        surface = global_search.LimitStateSurface(dimension, self._margins, linearise)
        if dimension > at_jumps.MAX_DIMENSION or isinstance(kernel, Searching):
            return surface
        if isinstance(kernel, Switching):
            return replace(surface, jumps="often")
        return replace(surface, jumps="seldom") if self._state.may_jump else surface

    def _first_order(self, found: list[DesignPoint]) -> MethodResult:
        joint, nearest = self._joint, found[0]
        points = global_search.significant_points(self._surface(self._linearise), found)
        beta = self._side * nearest.distance + 0.0
        design = self._physical(nearest)
        others = [
            {"beta": self._side * point.distance, "design_point": self._physical(point)}
            for point in points[1:]
        ]
        characteristic, factors = joint.characteristic(nearest.u, -self._side * nearest.normal)
        return MethodResult(
            beta=beta,
            pf=probability_of(beta),
            characteristic_values=characteristic,
            code_factors=factors,
            importance=joint.importance(nearest.u, nearest.normal),
            design_point=design,
            partial_factors=joint.ratios_to_means(design),
            other_design_points=others or None,
            warnings=self._warnings(points),
            trace={
                "design_points": np.array([point.u for point in points]),
                "normal": self._side * nearest.normal,
            },
        )

    def _side_of_origin(self) -> float:
        """+1 if the origin of standard normal space is safe, −1 if it fails."""
        if not all(m.is_constant or m.distribution.isContinuous() for m in self._joint.marginals):
            raise NotApplicable("it needs continuous variables")
        response = self._respond(self._joint.to_physical(np.zeros((1, self._joint.dimension))))
        # Where the margin may jump, its sign is enough to start from.
        if not isinstance(self._state.kernel, Switching) or np.isnan(response.margin).any():
            self._need_margin(response, "at the medians")
        return -1.0 if self._off_zero(np.ravel(response.margin))[0] < 0 else 1.0

    def _margins(self, u: Array) -> Array:
        margins = self._margins_or_nan(u)
        undefined = np.linalg.norm(u[np.isnan(margins)], axis=1)
        self._nearest_undefined = undefined.min(initial=self._nearest_undefined)
        return margins

    def _margins_or_nan(self, u: Array) -> Array:
        try:
            margin = self._respond(self._joint.to_physical(u)).margin
        except _OUT_OF_DOMAIN:
            if len(u) == 1:
                return np.array([np.nan])
            return np.concatenate([self._margins_or_nan(point[None]) for point in u])
        return self._side * self._off_zero(np.broadcast_to(margin, len(u)))

    def _off_zero(self, margin: Array) -> Array:
        """Zeros given the sign of their outcome: a clipped margin is zero over a whole region."""
        return np.where(margin == 0, -1.0 if self._state.fails_at_zero else 1.0, margin)

    def _linearise_in_search(self, u: Array) -> tuple[float, Array]:
        """Solvers never converge at a jump; past a budget, the search along rays decides."""
        jumps = isinstance(self._state.kernel, Switching) or self._state.may_jump
        if jumps and self._gradient_evaluations > _MAX_AT_JUMPS:
            raise Undefined
        return self._linearise(u)

    def _linearise(self, u: Array) -> tuple[float, Array]:
        joint = self._joint
        try:
            margin = self._respond(joint.to_physical(u[None]), gradient=True).continuous_margin
        except _OUT_OF_DOMAIN as error:
            raise Undefined from error
        value = float(np.ravel(value_of(margin))[0])
        gradient = joint.standard_gradient(u, np.ravel(tangent_of(margin, joint.dimension)))
        if not (np.isfinite(value) and np.isfinite(gradient).all()):
            raise Undefined
        return self._side * value, self._side * gradient

    def _physical(self, point: DesignPoint) -> dict[str, float]:
        return self._joint.named(self._joint.to_physical(point.u[None])[0])

    def _warnings(self, points: list[DesignPoint]) -> tuple[str, ...]:
        warnings = []
        if len(points) > 1:
            indices = ", ".join(f"{self._side * point.distance:.2f}" for point in points)
            warnings.append(
                f"found several design points (β {indices}); its Pf counts only the nearest and "
                f"is likely too {'low' if self._side > 0 else 'high'}"
            )
        if points[0].corner:
            warnings.append(
                "the design point is a corner of the limit state surface, or a jump between modes, "
                "with no tangent plane; its Pf needs a check by sampling"
            )
        if self._nearest_undefined < points[0].distance:
            warnings.append(
                f"the safety margin is undefined {self._nearest_undefined:.2f} standard deviations "
                "from the medians, nearer than the design point; its Pf leaves that region out"
            )
        return tuple(warnings)
