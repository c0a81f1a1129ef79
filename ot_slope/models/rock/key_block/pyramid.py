"""The one removable joint pyramid that three joints cut out behind a face."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from ot_slope.dual import Array, Value, value_of
from ot_slope.models.rock.joints.contacts import Contacts, contacts
from ot_slope.models.rock.joints.vectors import DOWN, Vector

_PARALLEL = 1e-9


@dataclass(frozen=True)
class Pyramid:
    """It is removable because its three edges all run out of the face (Goodman and Shi)."""

    normals: Sequence[Vector]  # upward
    edges: list[Vector]  # edge i lies in the other two joints; not yet turned out of the face
    outwardness: list[Value]  # of each edge
    determinant: Value

    @classmethod
    def of(cls, normals: Sequence[Vector], outward: Vector) -> "Pyramid":
        # Which pyramid it is does not vary smoothly, so derivatives play no part.
        a, b, c, face = (Vector(*map(value_of, (v.x, v.y, v.z))) for v in (*normals, outward))
        edges = [b.cross(c), c.cross(a), a.cross(b)]
        return cls(normals, edges, [face @ edge for edge in edges], a @ edges[0])

    @cached_property
    def forms(self) -> Array:
        """False where two joints meet parallel to the face, or all three share a line."""
        first, second, third = (np.abs(amount) > _PARALLEL for amount in self.outwardness)
        return first & second & third & (np.abs(self.determinant) > _PARALLEL)

    @cached_property
    def sides(self) -> list[Array]:
        """+1 where the block lies above a joint, −1 where below."""
        return [np.copysign(1.0, amount * self.determinant) for amount in self.outwardness]

    @cached_property
    def inward(self) -> list[Vector]:
        return [normal * side for normal, side in zip(self.normals, self.sides, strict=True)]

    @cached_property
    def under_gravity(self) -> Contacts:
        """Per unit of weight."""
        return contacts(DOWN, self.inward)

    @property
    def corners(self) -> Array:
        """Of one block: on the face, one opposite each joint; and the apex, 1 behind the face."""
        pairs = zip(self.edges, self.outwardness, strict=True)
        return np.array([*(edge.as_array() / reach for edge, reach in pairs), np.zeros(3)])

    @property
    def solid_angle(self) -> Array:
        """P(k): the spherical excess of its three dihedral angles over 4π."""
        turns = (np.arccos(np.clip(v @ w, -1, 1)) for v, w in combinations(self.inward, 2))
        return np.where(self.forms, (2 * np.pi - sum(turns)) / (4 * np.pi), 0.0)
