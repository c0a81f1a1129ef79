"""A triple of sets as a block: how often it occurs, and its R and S by vector equilibrium."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from math import prod
from typing import Any

import numpy as np

from ot_slope.dual import Array, Value, plus
from ot_slope.inputs.quantity import Values
from ot_slope.models.rock.joints.contacts import MODES, Contacts
from ot_slope.models.rock.joints.vectors import Vector, line
from ot_slope.models.rock.key_block.inputs import Face, KeyBlockInputs
from ot_slope.models.rock.key_block.joint_sets import JointSet
from ot_slope.models.rock.key_block.pyramid import Pyramid
from ot_slope.models.rock.sliding import lifts_off
from ot_slope.probability.response import Condition, Outcome, Response, joined
from ot_slope.probability.shared_analysis import batches

_BATCH = 16384  # samples, few enough to stay in the processor's cache
_MIN_DRIVING = 1e-7  # of the weight: a smaller driving force is rounding


@dataclass(frozen=True)
class Block:
    sets: tuple[JointSet, ...]
    face: Face

    @property
    def name(self) -> str:
        return "+".join(each.name for each in self.sets)

    @cached_property
    def at_means(self) -> Pyramid:
        return self.pyramid({})

    @cached_property
    def sliding_on(self) -> list[JointSet] | None:
        """At the means: no set if it lifts off, and None if it cannot move."""
        found = self.at_means.under_gravity
        if not (self.at_means.forms and found.moves and found.driving > _MIN_DRIVING):
            return None
        return list(compress(self.sets, found.in_contact))

    @property
    def falls(self) -> bool:
        return self.sliding_on == []

    def pyramid(self, values: Values, normals: Mapping[str, Vector] | None = None) -> Pyramid:
        own = [normals[each.name] if normals else each.pole.at(values) for each in self.sets]
        return Pyramid.of(own, self.face.outward(values))

    @property
    def inputs(self) -> set[str]:
        """The names of the variables that its equilibrium depends on."""
        poles = [each.pole for each in self.sets]
        quantities = [self.face.dip, self.face.dip_direction, *(s.friction for s in self.sets)]
        quantities += [angle for pole in poles for angle in (pole.dip, pole.dip_direction)]
        scores = {name for pole in poles for name in pole.scores}
        return scores | {name for each in quantities for name in each.variables}

    def tan_frictions(self, values: Values) -> list[Value]:
        frictions = dict.fromkeys(each.friction for each in self.sets)
        tangents = {friction: np.tan(np.radians(friction.at(values))) for friction in frictions}
        return [tangents[each.friction] for each in self.sets]

    def bolt(self, plunge: float) -> Vector:
        """Its direction: against the trend of the block's motion at the means."""
        return line(plunge, self.at_means.under_gravity.motion.trend + 180)

    def weight(self, size: KeyBlockInputs) -> float | None:
        """In kN, at the means, with its highest corner `height` above its lowest."""
        if not (size.height and size.unit_weight and self.at_means.forms):
            return None
        corners = self.at_means.corners
        edges = corners[:3] * size.height.mean / np.ptp(corners[:, 2])
        return size.unit_weight.mean * abs(np.linalg.det(edges)) / 6

    def occurrence(self, pyramid: Pyramid) -> tuple[Array, Array]:
        """Joint intersections per m³, P(JC) = λᵢλⱼλₖ·|nᵢ·nⱼ×nₖ|, and the pyramid's share of the
        sphere, P(k). Their product P(B) ranks blocks, but is not a probability."""
        frequencies = prod(each.frequency for each in self.sets)
        return frequencies * np.abs(pyramid.determinant), pyramid.solid_angle

    def details(self) -> dict[str, Any]:
        pyramid, on = self.at_means, self.sliding_on
        p_jc, p_k = self.occurrence(pyramid)
        motion = pyramid.under_gravity.motion
        return {
            "pyramid": "".join(str(int(s < 0)) for s in pyramid.sides) if pyramid.forms else None,
            "mode": "none" if on is None else MODES[len(on)],
            "sliding_on": "+".join(each.name for each in on) if on else None,
            "plunge": None if on is None else motion.plunge,
            "trend": motion.trend if on else None,
            "p_jc": p_jc,
            "p_k": p_k,
            "p_b": p_jc * p_k,
        }


def vector_response(block: Block, values: Values, normals: dict[str, Vector]) -> Response:
    """R = Σ N tan φ and S per unit of weight; each sample finds its own pyramid and mode.

    `normals` holds the sets' normals already found for these values, and gains the block's own.
    """
    for each in block.sets:
        if each.name not in normals:
            normals[each.name] = each.pole.at(values)
    pyramid = block.pyramid(values, normals)
    return response_of(pyramid, pyramid.under_gravity, block.tan_frictions(values))


def response_of(pyramid: Pyramid, found: Contacts, tan_frictions: list[Value]) -> Response:
    pairs = zip(found.normal_forces, tan_frictions, strict=True)
    stuck = ~(found.moves & (found.driving > _MIN_DRIVING))
    conditions = (
        Condition("no block forms", Outcome.SAFE, ~pyramid.forms),
        Condition("cannot move", Outcome.SAFE, stuck),
        lifts_off(found.lifts),
    )
    resistance = plus(*(normal * tangent for normal, tangent in pairs))
    return Response(resistance, found.driving * (pyramid.forms & ~stuck), conditions)


def as_at_means(block: Block, values: Values) -> Response:
    """A block that lifts off or cannot move does so in every sample of the scalar method."""
    return vector_response(block, {}, {})


class SharedNormals:
    """Sampling hands every block the same values in turn, so their normals are remembered."""

    def __init__(self) -> None:
        self._last: tuple[Values, list[tuple[Values, int, dict[str, Vector]]]] | None = None

    def respond(self, block: Block, values: Values) -> Response:
        last = self._last
        if last is None or last[0] is not values:
            last = self._last = values, [(*batch, {}) for batch in batches(values, _BATCH)]
        return joined([(vector_response(block, part, known), n) for part, n, known in last[1]])

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return SharedNormals, ()


@dataclass(frozen=True)
class VectorKernel:
    block: Block
    shared: SharedNormals

    def __call__(self, values: Values) -> Response:
        return self.shared.respond(self.block, values)

    def modes(self, values: Values) -> Array:
        pyramid = self.block.pyramid(values)
        code = pyramid.under_gravity.code
        below = sum(8 * 2**i * (side < 0) for i, side in enumerate(pyramid.sides))
        return np.where(pyramid.forms & (code >= 0), code + below, -1)
