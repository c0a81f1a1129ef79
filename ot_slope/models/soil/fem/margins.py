"""Stresses and Sakurai and Doi's margins. Compression is positive; stresses are in kPa.

Rows are places and columns are samples, or else surfaces.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ot_slope.dual import Array, Value, plus, times
from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.fem.body import Body
from ot_slope.models.soil.fem.inputs import Bedding
from ot_slope.models.soil.section.strength import cohesion_at
from ot_slope.probability.response import Response


@dataclass(frozen=True)
class Stress:
    xx: Value
    yy: Value
    xy: Value

    @property
    def mean(self) -> Value:
        """½(σ₁ + σ₂)."""
        return 0.5 * (self.xx + self.yy)

    @cached_property
    def max_shear(self) -> Value:
        """τ_max = ½(σ₁ − σ₂)."""
        return np.hypot(0.5 * (self.xx - self.yy), self.xy)

    def total(self, pore_pressure: Value) -> "Stress":
        return Stress(self.xx + pore_pressure, self.yy + pore_pressure, self.xy)

    def on_plane(self, sin: Value, cos: Value) -> tuple[Value, Value]:
        """Normal stress, and the shear down a plane that rises to the right."""
        normal = self.xx * (sin * sin) + self.yy * (cos * cos) - self.xy * (2 * sin * cos)
        return normal, (self.yy - self.xx) * (sin * cos) + self.xy * (cos * cos - sin * sin)


@dataclass(frozen=True)
class Soil:
    """The soil at some points, in the study's coordinates. `stiff_layer` is that of each point's
    element; it differs from the layer that gives the strength only on a boundary."""

    body: Body
    x: Array
    y: Array
    stiff_layer: Array

    def __getitem__(self, columns: Array) -> "Soil":
        return Soil(self.body, *(part[:, columns] for part in (self.x, self.y, self.stiff_layer)))

    def lame(self, values: Values) -> tuple[Value, Value]:
        """λ and μ [kPa]."""
        moduli, layer = {i: self.body.lame(i, values) for i in self.body.present}, self.stiff_layer
        return self._by_layer(layer, lambda i: moduli[i][0]), self._by_layer(
            layer, lambda i: moduli[i][1]
        )

    def stress(self, strains: list[Value], values: Values) -> Stress:
        """Effective stress, from ε_xx, ε_yy and γ_xy."""
        lame, shear = self.lame(values)
        xx, yy, xy = strains
        volumetric = lame * (xx + yy)
        return Stress(-volumetric - 2 * shear * xx, -volumetric - 2 * shear * yy, -shear * xy)

    def cohesion(self, values: Values) -> Value:
        def in_layer(number: int) -> Value:
            layer = self.body.layers[number]
            at_top, gradient = (
                layer.c.at_points(values, self.x, self.y),
                layer.c_gradient,
            )
            return (
                cohesion_at(self._depth_in_layer, at_top, gradient.at(values))
                if gradient
                else at_top
            )

        return self._by_layer(self._layer, in_layer)

    def friction(self, values: Values, function: Callable[[Value], Value]) -> Value:
        """`function` of the friction angle in radians."""
        angles = [layer.phi for layer in self.body.layers]
        return self._by_layer(
            self._layer, lambda i: function(np.radians(angles[i].at_points(values, self.x, self.y)))
        )

    @cached_property
    def _band(self) -> Array:
        return self.body.section.strata.band_at(self.x, self.y)

    @cached_property
    def _layer(self) -> Array:
        return np.array(self.body.section.strata.layers)[self._band]

    @cached_property
    def _depth_in_layer(self) -> Array:
        strata = self.body.section.strata
        strip = strata.strip_of(self.x)
        left, slope = np.moveaxis(strata.datums[self._band, strip], -1, 0)
        return left + slope * (self.x - strata.breaks[strip]) - self.y

    def _by_layer(self, layer: Array, value_in: Callable[[int], Value]) -> Any:
        if len(self.body.layers) == 1:
            return value_in(0)
        if len(present := np.flatnonzero(np.bincount(layer.ravel())).tolist()) == 1:
            return value_in(present[0])
        return plus(*(times(value_in(i), layer == i) for i in present))


def local_margin(
    mode: str, soil: Soil, stress: Stress, bedding: Bedding | None, values: Values
) -> Response:
    """In effective stress, with the bedding's strength for the last:

    shear     R = c cos φ + ½(σ₁ + σ₂) sin φ    S = ½(σ₁ − σ₂)
    tension   the bare margin σ₂
    bedding   R = c + σ_n tan φ                 S = |τ|
    """
    if mode == "tension":
        return Response(stress.mean - stress.max_shear)
    if mode == "shear":
        resistance = soil.cohesion(values) * soil.friction(values, np.cos)
        resistance = resistance + stress.mean * soil.friction(values, np.sin)
        return Response(resistance, stress.max_shear)
    assert bedding is not None
    dip, friction = np.radians(bedding.dip.at(values)), np.radians(bedding.friction.at(values))
    normal, shear = stress.on_plane(np.sin(dip), np.cos(dip))
    resistance = bedding.cohesion.at(values) + normal * np.tan(friction)
    return Response(resistance, np.absolute(shear))
