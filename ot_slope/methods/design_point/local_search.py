"""From one start to a local design point: the nearest to the origin in its neighbourhood."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np
import openturns as ot

from ot_slope.dual import Array
from ot_slope.probability.callbacks import Callbacks, muted_log
from ot_slope.probability.events import failure_of, output_of

# A margin that is positive at the origin of standard normal space, and its gradient, at a point.
Linearise: TypeAlias = Callable[[Array], tuple[float, Array]]

# In standard deviations: how far a solution may lie off the limit state surface, and along it.
_OFF_SURFACE = 1e-4
_ALONG_SURFACE = 3e-3
_NEAR_CORNER = 0.05
_MAX_STEPS = 40
_MAX_DISTANCE = 1e4
_MAX_FOR_QUADRATIC = 200  # variables: the cost of each of its steps grows as their cube


class Undefined(Exception):
    """The margin or its gradient has no value at this point."""


@dataclass(frozen=True)
class DesignPoint:
    u: Array
    normal: Array  # of unit length, pointing away from the origin's side
    corner: bool = False

    @property
    def distance(self) -> float:
        return float(np.linalg.norm(self.u))


def nearest_point(linearise: Linearise, start: Array) -> DesignPoint | None:
    """The first solver's answer that meets the optimality conditions; None if none does.

    No solver is safe alone: Abdo and Rackwitz's is the quickest but cycles on a wavy surface,
    and only cutting planes can stop at a corner.
    """
    linearise = _cached(linearise)
    for solver in (_abdo_rackwitz, _sequential_quadratic, _cutting_planes):
        try:
            # The solvers' tolerances are absolute, so the margin is put in standard deviations.
            scale = float(np.linalg.norm(linearise(start)[1]))
            if not 0 < scale < np.inf:
                return None
            if found := solver(partial(_scaled, linearise, scale), start):
                return found
        except Undefined:
            continue
    return None


def _cached(linearise: Linearise) -> Linearise:
    """Solvers ask for the value and the gradient apart; one evaluation gives both."""
    seen: dict[bytes, tuple[float, Array]] = {}

    def cached(u: Array) -> tuple[float, Array]:
        u = np.array(u, dtype=float)
        if not np.abs(u).max() < _MAX_DISTANCE:
            raise Undefined
        if u.tobytes() not in seen:
            seen[u.tobytes()] = linearise(u)
        return seen[u.tobytes()]

    return cached


def _scaled(linearise: Linearise, scale: float, u: Array) -> tuple[float, Array]:
    value, gradient = linearise(u)
    return value / scale, gradient / scale


def _verified(linearise: Linearise, u: Array) -> DesignPoint | None:
    """`u`, if it lies on the surface with the surface's normal through the origin."""
    value, gradient = linearise(u)
    steepness = float(np.linalg.norm(gradient))
    if not steepness > 0 or abs(value) > _OFF_SURFACE * steepness:
        return None
    normal = -gradient / steepness
    distance = float(np.linalg.norm(u))
    if np.linalg.norm(u - distance * normal) > _ALONG_SURFACE * max(1.0, distance):
        return None
    return DesignPoint(u + value / steepness * normal, normal)


def _abdo_rackwitz(linearise: Linearise, start: Array) -> DesignPoint | None:
    callbacks = Callbacks()
    function = ot.PythonFunction(
        len(start),
        1,
        callbacks.wrap(lambda u: [linearise(u)[0]]),
        gradient=callbacks.wrap(lambda u: linearise(u)[1][:, None]),
    )
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(start)
    solver.setMaximumIterationNumber(_MAX_STEPS)
    solver.setMaximumCallsNumber(3 * _MAX_STEPS)
    solver.setCheckStatus(False)
    u = np.empty(0)
    # Those errors are how OpenTURNS reports a zero gradient or no solution.
    with callbacks, suppress(RuntimeError, TypeError), muted_log():
        form = ot.FORM(solver, failure_of(output_of(function, ot.Normal(len(start)))))
        form.run()
        u = np.array(form.getResult().getStandardSpaceDesignPoint())
    return _verified(linearise, u) if len(u) else None


def _sequential_quadratic(linearise: Linearise, start: Array) -> DesignPoint | None:
    if len(start) > _MAX_FOR_QUADRATIC:
        return None
    # SciPy's, which builds up the curvature from gradients; OpenTURNS' SQP needs a Hessian.
    from scipy.optimize import minimize

    on_surface = {"type": "eq", "fun": lambda u: linearise(u)[0], "jac": lambda u: linearise(u)[1]}
    solution = minimize(
        lambda u: (u @ u / 2, u),
        start,
        jac=True,
        method="SLSQP",
        constraints=on_surface,
        options={"maxiter": _MAX_STEPS, "ftol": 1e-10},
    )
    return _verified(linearise, solution.x)


def _on_face(linearise: Linearise, u: Array, far: Array) -> Array:
    """A point near `u`, on the way to `far`, where the margin slopes more as it does at `far`."""
    here, there = (g / np.linalg.norm(g) for g in (linearise(u)[1], linearise(far)[1]))
    length, reach = np.linalg.norm(far - u), _NEAR_CORNER / 10
    while reach < length:
        point = u + reach / length * (far - u)
        if np.allclose(here, there, atol=1e-3) or linearise(point)[1] @ (there - here) > 0:
            return point
        reach *= 2
    return far


def _cutting_planes(linearise: Linearise, start: Array) -> DesignPoint | None:
    """Step to the nearest point that lies beyond all of the latest tangent planes."""
    from scipy.optimize import nnls

    u, planes, touched = start, [], []
    beside: list[Array] = []
    for _ in range(_MAX_STEPS):
        for point in (*beside, u):
            value, gradient = linearise(point)
            steepness = np.linalg.norm(gradient)
            if not steepness > 0:
                return None
            planes.append(np.append(-gradient, value - gradient @ point) / steepness)
            touched.append(point)
        beside = []
        # Lawson and Hanson's least-distance problem: min |u| with normal·u ≥ offset for each plane.
        system, target = np.transpose(planes), np.append(np.zeros(len(u)), 1.0)
        weights = nnls(system, target)[0]
        residual = system @ weights - target
        if not residual[-1] < -1e-12:
            # Planes from far along a curved face can leave no room at all: forget the oldest.
            planes, touched = planes[-len(u) :], touched[-len(u) :]
            continue
        previous, u = u, -residual[:-1] / residual[-1]
        if np.linalg.norm(u - previous) > _OFF_SURFACE:
            continue
        # A plane that touched the surface far away says nothing of this corner.
        near = np.linalg.norm(np.array(touched) - u, axis=1) < _NEAR_CORNER
        if near[weights > 0].all() and abs(value) < _OFF_SURFACE * steepness and u.any():
            return _verified(linearise, u) or DesignPoint(u, u / np.linalg.norm(u), corner=True)
        beside = [_on_face(linearise, u, far) for far in np.array(touched)[~near & (weights > 0)]]
        planes = [plane for plane, kept in zip(planes, near, strict=True) if kept]
        touched = [point for point, kept in zip(touched, near, strict=True) if kept]
    return None
