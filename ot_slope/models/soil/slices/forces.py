"""The forces on each slice, other than those from its neighbours and the ground beneath it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ot_slope.dual import Array, Value, dot, is_absent, is_dual, plus, times, value_of
from ot_slope.inputs.quantity import WATER_UNIT_WEIGHT, Quantity, Values, value_or
from ot_slope.models.soil.section import strength
from ot_slope.models.soil.section.anchors import crossing_of
from ot_slope.models.soil.section.inputs import Layer
from ot_slope.models.soil.slices.cutting import Slices

_POINTS_DOWN = 8


@dataclass(frozen=True)
class Loads:
    """Forces on the slices [kN/m]. The number 0 stands for none."""

    down: Value = 0.0
    out: Value = 0.0  # horizontal, towards the toe
    # What the sliding moment would gain [kN·m/m] if they all acted at the slices' bases.
    relief: Value = 0.0

    def __add__(self, other: "Loads") -> "Loads":
        return Loads(
            plus(self.down, other.down), plus(self.out, other.out), plus(self.relief, other.relief)
        )


@dataclass(frozen=True)
class Forces:
    """A base under the normal force N can take the shear cohesion + (N − uplift)·tan_friction."""

    slices: Slices
    push: Loads
    cohesion: Value  # c·l, with the pull of passive anchors
    uplift: Value  # u·l
    tan_friction: Value

    def without_derivatives(self) -> "Forces":
        push = Loads(*map(value_of, (self.push.down, self.push.out, self.push.relief)))
        slices = self.slices
        if is_dual(slices.x):
            slices = replace(slices, x=slices.x.value)
        return Forces(slices, push, *map(value_of, (self.cohesion, self.uplift, self.tan_friction)))

    @cached_property
    def driving(self) -> Value:
        """The external force along each base, towards the toe."""
        base = self.slices.base
        return plus(self.push.down * base.sin, times(self.push.out, base.cos))

    @cached_property
    def normal(self) -> Value:
        """The external force normal to each base."""
        base = self.slices.base
        return plus(self.push.down * base.cos, times(self.push.out, -base.sin))

    @cached_property
    def strength(self) -> Value:
        """What each base could take if the slices did not touch."""
        effective = plus(self.normal, times(self.uplift, -1.0))
        return plus(self.cohesion, effective * self.tan_friction)


def per_slice(quantity: Quantity | None, values: Values) -> Value:
    """Its value in each sample, with a row for each slice if it differs between them."""
    value = value_or(quantity, values)
    return value.T if np.ndim(value) == 2 else value


def _at_base(slices: Slices, values: Values, quantity: Quantity) -> Value:
    if quantity.cell_at is None:
        return per_slice(quantity, values)
    return quantity.at_points(values, slices.study_x, slices.floor)


def at_bases(slices: Slices, value_in: Callable[[Layer], Value]) -> Value:
    """A property of the layer that each base lies in."""
    layers = slices.section.inputs.layers
    return plus(*(times(value_in(layers[i]), there) for i, there in slices.in_layers.items()))


def forces_on(slices: Slices, values: Values, seismic: Value, at_centroid: bool = True) -> Forces:
    """`seismic` is the horizontal coefficient. It acts on the soil alone: at each slice's
    centroid, or else at its base."""
    inputs = slices.section.inputs
    level = _water_level(slices, values, slices.middle) if inputs.water else None
    weight = _over_soil(slices, values, level)
    push = Loads(weight, times(seismic, weight))
    if at_centroid and not is_absent(seismic):
        push += Loads(relief=seismic * np.sum(_over_soil(slices, values, level, moment=True), 0))
    read = partial(_at_base, slices, values)
    cohesion = at_bases(
        slices, lambda layer: strength.cohesion(layer, read, lambda: slices.depth_in_layer)
    )
    anchors, passive_pull = _anchors(slices, values)
    return Forces(
        slices,
        push + _loads(slices, values) + _pond(slices, values) + _crack(slices, values) + anchors,
        plus(times(cohesion, slices.length), passive_pull),
        _uplift(slices, values, level, weight),
        at_bases(slices, lambda layer: np.tan(strength.friction(layer, read))),
    )


def _water_level(slices: Slices, values: Values, x: Value) -> Value:
    table, water = slices.section.table, slices.section.inputs.water
    assert table is not None and water is not None
    return plus(table.at(x), water.offset.at(values))


def _water_weight(slices: Slices, values: Values) -> Value:
    water = slices.section.inputs.water
    return water.unit_weight.at(values) if water else WATER_UNIT_WEIGHT


def _over_soil(slices: Slices, values: Values, level: Value, moment: bool = False) -> Value:
    """Each slice's weight; with `moment`, times the height of its centroid over its base."""
    layers = slices.section.inputs.layers
    whole = slices.moments if moment else slices.areas

    def weighed(quantity: Quantity, layer: int, part: Value, under: Value = None) -> Value:
        if quantity.cell_at and quantity.variable in values:
            return _weight_of_field(slices, quantity, values, layer, under, moment)
        return per_slice(quantity, values) * part

    terms = [weighed(layers[i].unit_weight, i, part) for i, part in whole.items()]
    if level is not None and any(layer.saturated_unit_weight for layer in layers):
        for i, part in slices.areas_under(level, moment).items():
            if saturated := layers[i].saturated_unit_weight:
                dry = weighed(layers[i].unit_weight, i, part, level)
                terms.append(weighed(saturated, i, part, level) - dry)
    return plus(*terms)


def _weight_of_field(
    slices: Slices, quantity: Quantity, values: Values, layer: int, under: Value, moment: bool
) -> Value:
    """Of one layer in each slice, or its part `under` a level, read at points down its column."""
    levels, total = slices.levels, 0.0
    for own, top, bottom in zip(slices.section.strata.layers, levels, levels[1:], strict=False):
        for step in range(_POINTS_DOWN if own == layer else 0):
            low, high = (bottom + (top - bottom) * (i / _POINTS_DOWN) for i in (step, step + 1))
            weight = quantity.at_points(values, slices.study_x, 0.5 * (low + high)) * slices.width
            if under is not None:
                low, high = np.minimum(low, under), np.minimum(high, under)
            arm = 0.5 * (low + high) - slices.base.y if moment else 1.0
            total = plus(total, weight * ((high - low) * arm))
    return total


def _uplift(slices: Slices, values: Values, level: Value, weight: Value) -> Value:
    ru = at_bases(slices, lambda layer: per_slice(layer.ru, values))
    from_ru = 0.0 if is_absent(ru) else ru * weight / slices.base.cos
    if level is None:
        return from_ru
    length = times(at_bases(slices, lambda layer: float(layer.ru is None)), slices.length)
    head = np.maximum(level - slices.floor, 0.0)
    return plus(from_ru, times(times(length, head), _water_weight(slices, values)))


def _loads(slices: Slices, values: Values) -> Loads:
    push, section = Loads(), slices.section
    for load, (left, right) in zip(section.inputs.loads, section.load_spans, strict=True):
        x = np.minimum(np.maximum(slices.x, left), right)
        push += Loads(times(load.pressure.at(values), x[1:] - x[:-1]))
    return push


def _pond(slices: Slices, values: Values) -> Loads:
    """Water standing on the ground presses square to it. Its force and line of action are exact
    for each slice, so that deepening a pond over a drowned slope changes nothing."""
    if not slices.section.table:
        return Loads()
    ground = slices.section.ground.at(slices.x)
    depth = _water_level(slices, values, slices.x) - ground
    if not np.any(depth > 0):
        return Loads()
    wet = np.maximum(depth, 0.0)
    total = wet[:-1] + wet[1:]
    wetted = total / np.maximum(np.absolute(depth[:-1]) + np.absolute(depth[1:]), 1e-12)
    pressure = 0.5 * _water_weight(slices, values) * wetted * total
    centroid = wetted * (total + wet[1:]) / np.maximum(3 * total, 1e-12)
    centroid = np.where(depth[:-1] > 0, centroid, centroid + 1 - wetted)
    rise = ground[1:] - ground[:-1]
    point = slices.x[:-1] + centroid * slices.width, ground[:-1] + centroid * rise
    return _acting_at(slices, *point, pressure * slices.width, -pressure * rise)


def _crack(slices: Slices, values: Values) -> Loads:
    crack = slices.section.inputs.crack
    if not crack or is_absent(filled := crack.water.at(values)):
        return Loads()
    x = slices.x[-1]
    foot = slices.surfaces.at(x)
    wetted = filled * (slices.section.ground.at(x) - foot)
    thrust = 0.5 * _water_weight(slices, values) * wetted * wetted
    return _acting_at(slices, x, foot + wetted / 3, 0.0, slices.last * thrust)


def _anchors(slices: Slices, values: Values) -> tuple[Loads, Value]:
    """An anchor pulls on the slice whose base it crosses. The part of a passive one's pull that
    lies along the base is a resistance, like cohesion, and is returned apart."""
    push, passive_pull, base = Loads(), 0.0, slices.base
    for anchor, row in zip(slices.section.inputs.anchors, slices.section.anchor_rows, strict=True):
        force = anchor.force.at(values) * anchored_slice(slices, row)
        run, rise = (row[2:] - row[:2]) / np.hypot(*(row[2:] - row[:2]))
        push += _acting_at(slices, row[0], row[1], -rise * force, -run * force)
        if anchor.passive:
            along = force * (run * base.cos + rise * base.sin)
            push += Loads(along * base.sin, along * base.cos)
            passive_pull = plus(passive_pull, along)
    return push, passive_pull


def anchored_slice(slices: Slices, row: Array) -> Array:
    """True for the slice whose base the anchor crosses, if it ties the mass to the ground."""
    x = value_of(slices.x)
    crossing = crossing_of(row, slices.surfaces, x[-1])
    return (x[:-1] < crossing) & (crossing <= x[1:])


def _acting_at(slices: Slices, x: Value, y: Value, down: Value, out: Value) -> Loads:
    return Loads(down, out, plus(dot(down, slices.base.x - x), dot(out, y - slices.base.y)))
