"""Earth and water pressures on the wall [kPa], with a row for each depth."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array, Value, plus
from ot_slope.inputs.quantity import Values
from ot_slope.models.wall.inputs import Layer, WallInputs


@dataclass(frozen=True)
class ExcavatedSide:
    """Below the excavation, the pressure is `water` + min(`at_rest` + `subgrade`·y, `passive`)."""

    water: Value
    at_rest: Value
    subgrade: Value
    passive: Value


class Ground:
    def __init__(self, inputs: WallInputs, depths: Array) -> None:
        self._inputs, self._depths = inputs, depths
        self._bases = np.cumsum([layer.thickness for layer in inputs.layers])
        self._layer = np.minimum(np.searchsorted(self._bases, depths), len(self._bases) - 1)

    def retained(self, values: Values) -> Value:
        """K_A·σv′ + u where a layer gives K_A; otherwise Rankine's, which cohesion reduces."""
        water = self._water(values, 0.0)
        vertical = self._inputs.surcharge.at(values) + self._weight(values, 0.0) - water

        def active(layer: Layer) -> Value:
            if layer.active:
                return layer.active.at(values) * vertical
            root = np.tan(np.radians(45 - layer.friction.at(values) / 2))
            return np.maximum(root * (root * vertical - 2 * layer.cohesion.at(values)), 0.0)

        return self._by_layer(active) + water

    def excavated(self, values: Values, excavation_level: float) -> ExcavatedSide:
        def at_rest(layer: Layer) -> Value:
            if layer.at_rest:
                return layer.at_rest.at(values)
            return 1 - np.sin(np.radians(layer.friction.at(values)))

        def passive(layer: Layer) -> Value:
            if layer.passive:
                root = np.sqrt(layer.passive.at(values))
            else:
                root = np.tan(np.radians(45 + layer.friction.at(values) / 2))
            return root * (root * vertical + 2 * layer.cohesion.at(values))

        water = self._water(values, excavation_level)
        vertical = self._weight(values, excavation_level) - water
        subgrade = self._by_layer(lambda layer: layer.subgrade.at(values))
        at_rest_pressure = self._by_layer(at_rest) * vertical
        return ExcavatedSide(water, at_rest_pressure, subgrade, self._by_layer(passive))

    def _weight(self, values: Values, surface: float) -> Value:
        """Of the ground between `surface` and each depth."""
        return plus(
            *(
                layer.unit_weight.at(values)
                * (np.minimum(self._depths, foot) - max(foot - layer.thickness, surface)).clip(0)
                for layer, foot in zip(self._inputs.layers, self._bases, strict=True)
            )
        )

    def _water(self, values: Values, surface: float) -> Value:
        if not (water := self._inputs.water):
            return 0.0 * self._depths
        table = np.maximum(water.depth.at(values), surface)
        return water.unit_weight.at(values) * np.maximum(self._depths - table, 0.0)

    def _by_layer(self, value_in: Callable[[Layer], Value]) -> Value:
        found: Value = 0.0
        for i in np.unique(self._layer):
            found = np.where(self._layer == i, value_in(self._inputs.layers[i]), found)
        return found
