"""From the slope to the block that slides. The toe is at the origin, and x runs into the slope."""

from dataclasses import dataclass, replace

import numpy as np

from ot_slope.dual import Array, Value
from ot_slope.inputs.quantity import Values, value_or
from ot_slope.models.rock.plane.inputs import PlaneInputs
from ot_slope.models.rock.sliding import BodyOnPlane, sliding
from ot_slope.models.rock.strength import Strength
from ot_slope.probability.response import Condition, Outcome, Response


@dataclass(frozen=True)
class Outline:
    """Lengths in m."""

    crest: Value  # its x
    back: Value  # x of the crack, or of where the plane meets the upper surface
    crack_height: Value
    area: Value
    forms: Array  # whether the plane cuts a block off the slope


def outline(slope: PlaneInputs, values: Values) -> Outline:
    """A crack's `depth` is its own while it is behind the crest. A deeper one lies in the face,
    and its depth then counts from the crest's level, as Hoek and Bray's does."""
    height, face = slope.height.at(values), np.radians(slope.face_dip.at(values))
    gradient = np.tan(np.radians(slope.dip.at(values)))
    thinning = gradient - np.tan(np.radians(slope.upper_dip.at(values)))
    crest = height * np.cos(face) / np.sin(face)
    under_crest = height - crest * gradient
    back = np.where(thinning > 0, crest + under_crest / thinning, np.inf)
    if slope.crack and slope.crack.distance:
        back = np.minimum(back, crest + slope.crack.distance.at(values))
    elif slope.crack and slope.crack.depth:
        depth = slope.crack.depth.at(values)
        behind = np.minimum(back, np.where(thinning > 0, back - depth / thinning, np.inf))
        back = np.where(depth > under_crest, (height - depth) / gradient, behind)
    in_face = back < crest
    crack_height = np.where(
        in_face, under_crest * back / crest, under_crest - (back - crest) * thinning
    )
    area = np.where(
        in_face, crack_height * back, under_crest * back + crack_height * (back - crest)
    )
    forms = (under_crest > 1e-9 * height) & (back > 1e-9 * height) & np.isfinite(back)
    return Outline(crest, back, crack_height, area / 2, forms & (slope.dip.at(values) < 90))


def body(slope: PlaneInputs, shape: Outline, values: Values) -> BodyOnPlane:
    """Water pressure peaks at a crack's foot, or with no crack half way up the wetted part."""
    dip, anchor = np.radians(slope.dip.at(values)), slope.anchor
    length, water_weight = shape.back / np.cos(dip), slope.water_unit_weight.at(values)
    if slope.crack:
        head = slope.crack.water.at(values) * shape.crack_height
        uplift, thrust = water_weight * head * length / 2, water_weight * head * head / 2
    else:
        wetted = value_or(slope.water, values) * length
        uplift, thrust = water_weight * wetted * wetted * np.sin(dip) / 4, 0.0
    return BodyOnPlane(
        weight=slope.unit_weight.at(values) * shape.area,
        dip=slope.dip.at(values),
        length=length,
        strength=Strength.of(slope, values),
        uplift=uplift,
        thrust=thrust,
        seismic=slope.seismic.at(values),
        anchor_force=anchor.force.at(values) if anchor else 0.0,
        anchor_plunge=anchor.plunge.at(values) if anchor else 0.0,
        passive_anchor=bool(anchor and anchor.passive),
    )


@dataclass(frozen=True)
class PlaneKernel:
    slope: PlaneInputs

    def __call__(self, values: Values) -> Response:
        shape = outline(self.slope, values)
        response = sliding(body(self.slope, shape, values))
        no_block = Condition("the plane cuts off no block", Outcome.SAFE, ~shape.forms)
        return replace(response, conditions=(no_block, *response.conditions)).blank(~shape.forms)

    def modes(self, values: Values) -> Array:
        return np.asarray(outline(self.slope, values).forms)
