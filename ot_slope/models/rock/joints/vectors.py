"""Vectors and orientations. x is east, y north and z up; angles are in degrees."""

from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array, Value, plus, times, value_of

_LARGE_K = 15.0  # Fisher's K above which the sphere's far side has no probability worth counting


@dataclass(frozen=True)
class Vector:
    """Each component is a number, or has a value per sample."""

    x: Value
    y: Value
    z: Value

    def __add__(self, other: "Vector") -> "Vector":
        return Vector(plus(self.x, other.x), plus(self.y, other.y), plus(self.z, other.z))

    def __mul__(self, factor: Value) -> "Vector":
        return Vector(times(self.x, factor), times(self.y, factor), times(self.z, factor))

    def __matmul__(self, other: "Vector") -> Value:
        return plus(times(self.x, other.x), times(self.y, other.y), times(self.z, other.z))

    def cross(self, other: "Vector") -> "Vector":
        return Vector(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )

    def where(self, kept: Array, other: "Vector") -> "Vector":
        pairs = (self.x, other.x), (self.y, other.y), (self.z, other.z)
        return Vector(*(np.where(kept, own, others) for own, others in pairs))

    @property
    def length(self) -> Value:
        return np.sqrt(self @ self)

    @property
    def unit(self) -> "Vector":
        return self * (1 / self.length)

    @property
    def horizontal(self) -> "Vector":
        return Vector(self.x, self.y, 0.0)

    @property
    def plunge(self) -> Value:
        """Below the horizontal."""
        return np.degrees(np.arctan2(-self.z, np.hypot(self.x, self.y))) + 0.0

    @property
    def trend(self) -> Value:
        return np.degrees(np.arctan2(self.x, self.y)).round(9) % 360

    def as_array(self) -> Array:
        """With the components along the last axis."""
        return np.stack(np.broadcast_arrays(*map(value_of, (self.x, self.y, self.z))), axis=-1)


DOWN = Vector(0.0, 0.0, -1.0)


def line(plunge: Value, trend: Value) -> Vector:
    plunge, trend = np.radians(plunge), np.radians(trend)
    return Vector(np.cos(plunge) * np.sin(trend), np.cos(plunge) * np.cos(trend), -np.sin(plunge))


def normal(dip: Value, dip_direction: Value) -> Vector:
    """A plane's upward unit normal."""
    return line(dip - 90, dip_direction)


def scattered_normal(
    dip: Value, dip_direction: Value, fisher_k: float, down_dip: Value, along_strike: Value
) -> Vector:
    """A normal from Fisher's distribution about a plane's, given two standard normal scores.

    The scores' direction is the way that it tilts, and their length fixes by how much: the
    probability of a greater length, exp(−ρ²/2), is made that of a greater tilt.
    """
    squared = down_dip * down_dip + along_strike * along_strike + 1e-20
    if fisher_k > _LARGE_K:
        versine = np.minimum(squared * (0.5 / fisher_k), 2.0)
    else:
        versine = np.log1p(np.expm1(-0.5 * squared) * -np.expm1(-2 * fisher_k)) * (-1 / fisher_k)
    tilt = np.sqrt(versine * np.maximum(2 - versine, 1e-30) / squared)
    strike = line(0.0, dip_direction + 90).horizontal
    tilted = line(dip, dip_direction) * (tilt * down_dip) + strike * (tilt * along_strike)
    return normal(dip, dip_direction) * (1 - versine) + tilted


def view_axes(outward: Vector, aside: float = 30.0) -> Array:
    """Rows: right, up and towards a viewer who stands before the face, `aside` degrees to
    the left to see some depth, and above it or, if it overhangs, below."""
    rise = -float(outward.plunge)
    trend, plunge = outward.trend + aside, 5 - 0.15 * rise if rise < -1e-9 else -15 - 0.4 * rise
    towards, right = line(plunge, trend), line(0.0, trend - 90)
    return np.array([axis.as_array() for axis in (right, towards.cross(right), towards)])
