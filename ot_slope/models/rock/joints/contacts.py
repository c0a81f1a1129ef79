"""Vector equilibrium of a block on its joints: the normal forces, and the driving force.

The block moves along the projection of the active force r onto the directions that open or
follow every joint. With vᵢ each joint's unit normal into the block, that is t = r + Σ Nᵢvᵢ, where
each normal force Nᵢ ≥ 0, and is 0 on a joint that opens. The block lifts off all joints, slides
on one, slides along two, or, pressed into three, cannot move.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations, permutations
from operator import and_, or_

import numpy as np

from ot_slope.dual import Array, Value, plus
from ot_slope.models.rock.joints.vectors import Vector

MODES = ("lifting", "plane", "wedge")  # by the number of joints in contact
_ROUNDING = 1e-12  # of the active force: a joint that is only just touched is open


@dataclass(frozen=True)
class Contacts:
    force: Vector
    inward: Sequence[Vector]
    openings: list[Value]  # r·vᵢ, positive where the active force opens the joint
    normal_forces: list[Value]
    in_contact: list[Array]
    moves: Array  # False where it is pressed into three joints

    @cached_property
    def driving(self) -> Value:
        """The length of t."""
        pairs = zip(self.normal_forces, self.openings, strict=True)
        squared = plus(self.force @ self.force, *(normal * amount for normal, amount in pairs))
        return np.sqrt(np.maximum(squared, 0.0))

    @property
    def motion(self) -> Vector:
        """t itself."""
        pairs = zip(self.inward, self.normal_forces, strict=True)
        return reduce(Vector.__add__, (inward * normal for inward, normal in pairs), self.force)

    @property
    def lifts(self) -> Array:
        return self.moves & ~reduce(or_, self.in_contact)

    @property
    def code(self) -> Array:
        """The joints in contact, as bits; −1 where it cannot move."""
        bits = sum(2**i * in_contact for i, in_contact in enumerate(self.in_contact))
        return np.where(self.moves, bits, -1)


def contacts(force: Vector, inward: Sequence[Vector]) -> Contacts:
    """For two joints or three."""
    joints = range(len(inward))
    openings = [force @ normal for normal in inward]
    cosines = {(i, j): inward[i] @ inward[j] for i, j in combinations(joints, 2)}
    cosines |= {(j, i): cosine for (i, j), cosine in cosines.items()}
    # How sliding on joint i alone would open joint j.
    after = {(i, j): openings[j] - openings[i] * cosines[i, j] for i, j in permutations(joints, 2)}
    slack = -_ROUNDING * force.length
    opens = {pair: np.asarray(amount >= slack) for pair, amount in after.items()}
    closes = [np.asarray(amount < slack) for amount in openings]
    in_contact = [reduce(and_, (opens[i, j] for j in joints if j != i), closes[i]) for i in joints]
    normal_forces = [-openings[i] * in_contact[i] for i in joints]
    for i, j in combinations(joints, 2):
        scale = -1 / np.maximum(1 - cosines[i, j] * cosines[i, j], 1e-30)
        on_i, on_j = after[j, i] * scale, after[i, j] * scale
        both = ~(opens[i, j] | opens[j, i])
        for k in set(joints) - {i, j}:
            both = both & (openings[k] + on_i * cosines[i, k] + on_j * cosines[j, k] > -slack)
        counts = both * 1.0  # once, as NumPy converts a mask slowly at every use
        for joint, normal in ((i, on_i), (j, on_j)):
            normal_forces[joint] = normal_forces[joint] + normal * counts
            in_contact[joint] = in_contact[joint] | both
    moves = reduce(or_, in_contact, ~reduce(or_, closes))
    return Contacts(force, inward, openings, normal_forces, in_contact, moves)
