"""A beam on springs that yield or go slack, solved for a batch of samples.

The equilibrium is the minimum of a convex energy, so Newton's iteration, with its step cut back
where it overshoots, converges whenever there is one. All the samples' matrices are factorised in
one call, as one long band.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs

from ot_slope.dual import Array, Dual, Value, applied, dot, is_dual, value_of
from ot_slope.models.wall.beam import BANDS, banded

_MOST_STEPS = 200
_MOST_CUTS = 60
_LAST_STEP = 1e-6  # of the deflection; the error left after it is about its square
_TRACE = 1e-9  # of its stiffness is left to a yielded spring, so that every step exists


class Springs(NamedTuple):
    """Each pushes the wall back by `initial` + `stiffness`·y, kept between `least` and `most`.

    A spring stands for a length of ground that does not yield all at once, so the corner at
    `most` is rounded over the range `rounding`. Derivatives would otherwise jump by a per cent or
    two each time the plastic zone passed a spring.
    """

    initial: Value
    stiffness: Value
    least: Array
    most: Value
    rounding: Array

    def at(self, deflection: Value) -> tuple[Value, Value]:
        """The forces, and the share of each spring that has yielded or is slack."""
        trial = self.initial + self.stiffness * deflection
        yielded = np.minimum(np.maximum((trial - self.most) / self.rounding + 0.5, 0.0), 1.0)
        forces = np.minimum(trial - 0.5 * self.rounding * yielded * yielded, self.most)
        return np.maximum(forces, self.least), np.maximum(value_of(yielded), trial < self.least)


@dataclass(frozen=True)
class Solver:
    """For one arrangement of springs: `shapes` gives their deflections from the unknowns."""

    stiffness: Array
    shapes: Array
    beam_bands: Array
    spring_bands: Array

    @classmethod
    def of(cls, stiffness: Array, shapes: Array) -> "Solver":
        size = shapes.shape[1]
        bands = np.zeros((len(shapes), size, BANDS))
        for below in range(BANDS):
            bands[:, : size - below, below] = shapes[:, below:] * shapes[:, : size - below]
        return cls(stiffness, shapes, banded(stiffness), bands.reshape(len(shapes), -1))

    def solve(
        self, rigidity: Value, load: Value, springs: Springs, wanted: Array, start: Array
    ) -> Value:
        """The unknowns of each `wanted` sample; NaN for the others, and any that do not settle."""
        count = len(wanted)
        plain = [_over(count, part) for part in (rigidity, load, *springs, start)]
        u = self._iterate(plain, np.flatnonzero(wanted), count)
        if not any(map(is_dual, (rigidity, load, *springs))):
            return u
        forces, lost = springs.at(self.shapes @ u)
        residual = self._residual(rigidity, load, forces, u)
        tangent, solved = np.zeros(residual.tangent.shape), np.isfinite(u[0])
        if solved.any():
            parts = (part[..., solved] for part in (plain[0], plain[3], lost))
            tangent[:, solved] = self._step(residual.tangent[:, solved], *parts)
        return Dual(u, tangent)

    def _residual(self, rigidity: Value, load: Value, forces: Value, u: Array) -> Value:
        return load - rigidity * (self.stiffness @ u) - applied(self.shapes.T, forces)

    def _iterate(self, data: list[Array], samples: Array, count: int) -> Array:
        solution = np.full((len(self.stiffness), count), np.nan)
        *data, u = (part[..., samples] for part in data)
        forces, lost = Springs(*data[2:]).at(self.shapes @ u)
        for _ in range(_MOST_STEPS if len(samples) else 0):
            rigidity, load, springs = data[0], data[1], Springs(*data[2:])
            residual = self._residual(rigidity, load, forces, u)
            step = self._step(residual[..., None], rigidity, springs.stiffness, lost)[..., 0]
            going = np.abs(step).max(axis=0) > _LAST_STEP * np.abs(u).max(axis=0)
            solution[:, samples[~going]] = (u + step)[:, ~going]
            if not going.any():
                break
            if not going.all():
                samples, *rest = (
                    x[..., going] for x in (samples, u, step, residual, forces, *data)
                )
                u, step, residual, forces, *data = rest
            u, forces, lost = self._advance(data[0], Springs(*data[2:]), u, step, residual, forces)
        return solution

    def _step(self, residuals: Array, rigidity: Array, stiffness: Array, lost: Array) -> Array:
        """The tangent stiffness solved for (unknown, sample, column) right-hand sides."""
        tangents = stiffness * np.maximum(1 - lost, _TRACE)
        bands = tangents.T @ self.spring_bands + rigidity[:, None] * self.beam_bands
        size, singular = len(self.stiffness), []
        while True:
            factor, failed_at = dpbtrf(bands.reshape(-1, BANDS).T, lower=1)
            if not failed_at:
                break
            # Rounding has eaten the trace; a stiffer stand-in still points downhill.
            singular.append(sample := (failed_at - 1) // size)
            bands[sample, ::BANDS] *= 1 + 1e-12 * 10.0 ** singular.count(sample)
        right = residuals.swapaxes(0, 1).reshape(-1, residuals.shape[-1])
        return dpbtrs(factor, right, lower=1)[0].reshape(len(bands), size, -1).swapaxes(0, 1)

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
        springs' forces and lost shares there."""
        y, moved = self.shapes @ u, self.shapes @ step
        bending = rigidity * dot(step, self.stiffness @ step)
        fall, length = dot(residual, step), np.ones(step.shape[1])
        for _ in range(_MOST_CUTS):
            reached, lost = springs.at(y + length * moved)
            overshoots = length * bending + dot(reached - forces, moved) > 1.3 * fall
            if not overshoots.any():
                break
            length = np.where(overshoots, length / 2, length)
        return u + length * step, reached, lost


def _over(count: int, part: Value) -> Array:
    """Without derivatives, and with a column for every sample."""
    value = np.asarray(value_of(part))
    return np.broadcast_to(value, (*value.shape[:-1], count))
