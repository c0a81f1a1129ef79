"""The first-order reliability method."""

from dataclasses import replace

import numpy as np

from ot_slope.dual import Array, tangent_of, value_of
from ot_slope.errors import AnalysisError
from ot_slope.methods.algorithm import Algorithm, NotApplicable
from ot_slope.methods.design_point.global_search import Boundary, design_points, rivals_among
from ot_slope.methods.design_point.local_search import BoundaryPoint, Undefined
from ot_slope.methods.result import MethodResult, probability_of
from ot_slope.probability.limit_state import Switching
from ot_slope.probability.response import Outcome

# How a user's function refuses the far-fetched points that the search tries.
_OUT_OF_DOMAIN = (ArithmeticError, ValueError, RuntimeError)
_MOST_AT_JUMPS = 400  # gradients


class FORM(Algorithm):
    """Hasofer and Lind's index: the distance in standard space to the nearest point of failure.

    β is negative when the variables' medians fail. The search probes for a design point nearer
    than the first that it meets, and reports rivals within 1 of β; it cannot prove there is none.
    """

    name = "form"
    label = "FORM"
    summary = "first-order reliability: the design point and partial factors"
    on_systems = "by planes"

    def _solve(self) -> MethodResult:
        return self._first_order(self._search())

    def _search(self) -> list[BoundaryPoint]:
        """Every design point found, nearest first; `_side` is then the sign of their β."""
        self._side = self._side_of_origin()
        self._nearest_undefined = np.inf
        try:
            return design_points(replace(self._boundary, linearise=self._linearise_in_search))
        except AnalysisError as error:
            self._skip_if_constant()
            if isinstance(self._state.kernel, Switching):
                raise NotApplicable(f"the margin jumps where the mode changes: {error}") from None
            raise

    @property
    def _boundary(self) -> Boundary:
        return Boundary(self._joint.dimension, self._margins, self._linearise)

    def _first_order(self, found: list[BoundaryPoint]) -> MethodResult:
        joint = self._joint
        nearest, rivals = found[0], rivals_among(self._boundary, found)
        points = [nearest, *rivals]
        beta = self._side * nearest.distance + 0.0
        design = self._physical(nearest)
        means, sds = joint.named(joint.means), joint.named(joint.sds)
        return MethodResult(
            beta=beta,
            pf=probability_of(beta),
            importance=joint.importance(nearest.u, nearest.normal),
            design_point=design,
            partial_factors={
                name: float(design[name] / mean) if abs(mean) > 1e-12 * sds[name] else None
                for name, mean in means.items()
            },
            other_design_points=[
                {"beta": self._side * rival.distance, "design_point": self._physical(rival)}
                for rival in rivals
            ]
            or None,
            warnings=self._warnings(points),
            trace={
                "design_points": np.array([point.u for point in points]),
                "normal": self._side * nearest.normal,
            },
        )

    def _side_of_origin(self) -> float:
        """+1 if the origin of standard space is safe, −1 if it fails."""
        if not all(m.is_constant or m.distribution.isContinuous() for m in self._joint.marginals):
            raise NotApplicable("it needs continuous variables")
        response = self._respond(self._joint.to_physical(np.zeros((1, self._joint.dimension))))
        for condition in response.met:
            if condition.outcome is Outcome.UNDEFINED:
                raise AnalysisError("the margin is undefined at the variables' medians")
            if condition.distance is None:
                raise NotApplicable(f"the margin has no size at the medians ({condition.name})")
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
        margin = np.broadcast_to(margin, len(u))
        return self._side * self._off_zero(margin)

    def _off_zero(self, margin: Array) -> Array:
        """Zeros given the sign of their outcome: a clipped margin is zero over a whole region."""
        return np.where(margin == 0, -1.0 if self._state.fails_at_zero else 1.0, margin)

    def _linearise_in_search(self, u: Array) -> tuple[float, Array]:
        """Solvers circle a jump for as long as they are let; past a budget, the probes decide."""
        if self._gradient_evaluations > _MOST_AT_JUMPS and isinstance(
            self._state.kernel, Switching
        ):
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

    def _physical(self, point: BoundaryPoint) -> dict[str, float]:
        return self._joint.named(self._joint.to_physical(point.u[None])[0])

    def _warnings(self, points: list[BoundaryPoint]) -> tuple[str, ...]:
        warnings = []
        if len(points) > 1:
            indices = ", ".join(f"{self._side * point.distance:.2f}" for point in points)
            warnings.append(
                f"found several design points (β {indices}); its Pf counts only the nearest and "
                f"is likely too {'low' if self._side > 0 else 'high'}"
            )
        if points[0].corner:
            warnings.append(
                "the design point is a corner of the failure boundary, which no plane fits; "
                "check its Pf by sampling"
            )
        if self._nearest_undefined < points[0].distance:
            warnings.append(
                f"the margin is undefined {self._nearest_undefined:.2f} standard deviations out, "
                "nearer than the design point; its Pf leaves that region out"
            )
        return tuple(warnings)
