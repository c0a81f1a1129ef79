"""A beam on springs that yield or go slack, solved for a batch of samples.

The equilibrium is the minimum of a convex energy, so Newton's iteration, with its step cut back
where it overshoots, converges whenever there is one. All the samples' matrices are factorised in
one call, as one long band.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs

from ot_slope.dual import Array, Dual, Value, applied, dot, is_dual, value_of
from ot_slope.models.wall.beam import BANDS, banded

_MAX_STEPS = 200
_MAX_CUTS = 60
_LAST_STEP = 1e-6  # of the deflection; the error left after it is about its square
# A short element in a very stiff wall leaves rounding noise in the steps, which never dies away.
_PATIENCE, _NOISE = 50, 1e-4
_RESIDUAL_STIFFNESS = 1e-9  # the share left to a yielded spring, so that every step exists


class Springs(NamedTuple):
    """Each pushes the wall back by `initial` + `stiffness`·y, between `minimum` and `maximum`.

    A spring stands for a length of ground that does not yield all at once, so the corner at
    `maximum` is rounded over the range `rounding`. Derivatives would otherwise jump by a per cent
    or two each time the plastic zone passed a spring.
    """

    initial: Value
    stiffness: Value
    minimum: Array
    maximum: Value
    rounding: Array

    def at(self, deflection: Value) -> tuple[Value, Array]:
        """The forces, and the share of each spring that has yielded or is slack."""
        trial = self.initial + self.stiffness * deflection
        yielded = _as_share((trial - self.maximum) / self.rounding + 0.5)
        forces = np.minimum(trial - 0.5 * self.rounding * yielded * yielded, self.maximum)
        return np.maximum(forces, self.minimum), np.maximum(value_of(yielded), trial < self.minimum)

    def of(self, samples: Array) -> "Springs":
        return Springs(*_columns(samples, *self))


class Solver:
    """For one arrangement of springs: `shapes` gives their deflections from the unknowns."""

    def __init__(self, stiffness: Array, shapes: Array) -> None:
        self.stiffness, self.shapes = stiffness, shapes
        size = shapes.shape[1]
        bands = np.zeros((len(shapes), size, BANDS))
        for below in range(BANDS):
            bands[:, : size - below, below] = shapes[:, below:] * shapes[:, : size - below]
        # Of the tangent matrix, per unit of each spring's stiffness and then of EI.
        self.bands = np.vstack([bands.reshape(len(shapes), -1), banded(stiffness)])

    def solve(
        self, rigidity: Value, load: Value, springs: Springs, wanted: Array, start: Array
    ) -> Value:
        """The unknowns of each `wanted` sample; NaN for others and any that do not converge."""
        plain = Springs(*map(value_of, springs))
        ei, forcing, start = (_over(len(wanted), part) for part in (rigidity, load, start))
        # In one long band, a sample that is not finite would spoil its neighbours.
        total = ei + sum(part.sum(axis=0) for part in (forcing, plain.initial, plain.stiffness))
        samples = np.flatnonzero(wanted & np.isfinite(total))
        u = self._iterate(ei, forcing, plain, start, samples)
        if not any(map(is_dual, (rigidity, load, *springs))):
            return u
        forces, yielded = springs.at(self.shapes @ u)
        residual = self._residual(rigidity, load, forces, u).tangent
        solved = np.isfinite(residual).all(axis=(0, 2)) & np.isfinite(u[0])
        tangent = np.zeros(residual.shape)
        tangent[:, np.isfinite(u[0])] = np.nan
        if solved.any():
            parts = (part[..., solved] for part in (ei, plain.stiffness, yielded))
            tangent[:, solved] = self._step(residual[:, solved], *parts)
        return Dual(u, tangent)

    def _residual(self, rigidity: Value, load: Value, forces: Value, u: Array) -> Value:
        return load - rigidity * (self.stiffness @ u) - applied(self.shapes.T, forces)

    def _iterate(
        self, rigidity: Array, load: Array, springs: Springs, u: Array, samples: Array
    ) -> Array:
        """Each sample leaves the batch as it converges."""
        solution = np.full(u.shape, np.nan)
        if not len(samples):
            return solution
        (rigidity, load, u), springs = _columns(samples, rigidity, load, u), springs.of(samples)
        forces, yielded = springs.at(self.shapes @ u)
        for number in range(_MAX_STEPS):
            residual = self._residual(rigidity, load, forces, u)
            step = self._step(residual[..., None], rigidity, springs.stiffness, yielded)[..., 0]
            small = _LAST_STEP if number < _PATIENCE else _NOISE
            converged = np.abs(step).max(axis=0) <= small * np.abs(u).max(axis=0)
            if converged.any():
                solution[:, samples[converged]] = u[:, converged] + step[:, converged]
                if converged.all():
                    break
                going = np.flatnonzero(~converged)
                samples, rigidity, load, u, step, residual, forces = _columns(
                    going, samples, rigidity, load, u, step, residual, forces
                )
                springs = springs.of(going)
            u, forces, yielded = self._advance(rigidity, springs, u, step, residual, forces)
        return solution

    def _step(self, residuals: Array, rigidity: Array, stiffness: Array, yielded: Array) -> Array:
        """The tangent stiffness solved for (unknown, sample, column) right-hand sides."""
        factors = np.vstack([stiffness * (1 + _RESIDUAL_STIFFNESS - yielded), rigidity])
        size, stiffening = len(self.stiffness), np.zeros(len(rigidity))
        while True:
            bands = factors.T @ self.bands
            if stiffening.any():
                bands[:, ::BANDS] *= 1 + stiffening[:, None]
            factor, failed_at = dpbtrf(bands.reshape(-1, BANDS).T, lower=1, overwrite_ab=1)
            if not failed_at:
                break
            # Rounding has removed the residual stiffness; a stiffer matrix still points downhill.
            sample = (failed_at - 1) // size
            stiffening[sample] = max(10 * stiffening[sample], 1e-15)
        right = residuals.swapaxes(0, 1).reshape(-1, residuals.shape[-1])
        solved = dpbtrs(factor, right, lower=1)[0].reshape(len(bands), size, -1)
        return np.ascontiguousarray(solved.swapaxes(0, 1))

    def _advance(
        self,
        rigidity: Array,
        springs: Springs,
        u: Array,
        step: Array,
        residual: Array,
        forces: Array,
    ) -> tuple[Array, Array, Array]:
        """As far along the step as the energy still falls, or has hardly begun to rise; with the
        springs' forces and yielded shares there."""
        y, moved = self.shapes @ u, self.shapes @ step
        bending = rigidity * dot(step, self.stiffness @ step)
        allowed = 1.3 * dot(residual, step) + dot(forces, moved)
        reached, yielded = springs.at(y + moved)
        length = np.ones(len(rigidity))
        cut = np.flatnonzero(bending + dot(reached, moved) > allowed)
        for _ in range(_MAX_CUTS):
            if not len(cut):
                break
            length[cut] /= 2
            start, direction = _columns(cut, y, moved)
            there, yielded[:, cut] = springs.of(cut).at(start + length[cut] * direction)
            reached[:, cut] = there
            cut = cut[length[cut] * bending[cut] + dot(there, direction) > allowed[cut]]
        return u + length * step, reached, yielded


def _as_share(x: Value) -> Value:
    return np.minimum(np.maximum(x, 0.0), 1.0) if is_dual(x) else x.clip(0.0, 1.0)


def _columns(samples: Array, *parts: Array) -> list[Array]:
    """Those of the given samples; a single column serves them all."""
    return [part.take(samples, -1) if part.shape[-1] > 1 else part for part in parts]


def _over(count: int, part: Value) -> Array:
    """Without derivatives, and with a column for every sample."""
    value = np.asarray(value_of(part))
    return np.broadcast_to(value, (*value.shape[:-1], count))
