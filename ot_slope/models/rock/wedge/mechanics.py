"""The wedge's shape and its equilibrium. The toe is at the origin; forces are in kN."""

from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array, Value, is_absent, plus
from ot_slope.inputs.quantity import Values
from ot_slope.models.rock.joints.contacts import Contacts, contacts
from ot_slope.models.rock.joints.vectors import DOWN, Vector, line
from ot_slope.models.rock.sliding import lifts_off
from ot_slope.models.rock.strength import Strength
from ot_slope.models.rock.wedge.inputs import WedgeInputs
from ot_slope.probability.response import Condition, Outcome, Response, no_driving_force

_PARALLEL = 1e-9  # the sine of an angle below which two planes or lines never meet


@dataclass(frozen=True)
class Tetrahedron:
    """Three corners: each joint's on the crest, and the top of their line of intersection."""

    crest: tuple[Vector, Vector]
    apex: Vector
    face: Vector  # the outward normal
    inward: tuple[Vector, Vector]  # each joint's normal into the wedge
    forms: Array

    @property
    def volume(self) -> Value:
        return np.absolute(self.crest[0].cross(self.crest[1]) @ self.apex) / 6

    @property
    def areas(self) -> list[Value]:
        return [corner.cross(self.apex).length / 2 for corner in self.crest]

    @property
    def full_height(self) -> Value:
        first, second, apex = self.crest[0].z, self.crest[1].z, self.apex.z
        top = np.maximum(np.maximum(first, second), apex)
        return top - np.minimum(np.minimum(first, second), np.minimum(apex, 0.0))


def tetrahedron(wedge: WedgeInputs, values: Values) -> Tetrahedron:
    """`height` is the first joint's trace's rise to the crest, or its fall under a sloping crest;
    if that trace is horizontal, the second joint's."""
    face = wedge.face.normal(values)
    up = wedge.upper.normal(values) if wedge.upper else DOWN * -1.0
    a, b = (joint.pole.at(values) for joint in wedge.joints)
    edges = a.cross(face), b.cross(face), a.cross(b)
    trace = edges[0].where(np.absolute(edges[0].z) > _PARALLEL, edges[1])
    level = wedge.height.at(values) * np.absolute((up @ trace) / trace.z)  # along `up`, of the top
    first, second, apex = (edge * (level / (up @ edge)) for edge in edges)
    forms = (level > 0) & (face @ apex < -_PARALLEL * apex.length)
    for rise in (trace.z, *(up @ edge for edge in edges)):
        forms = forms & (np.absolute(rise) > _PARALLEL)
    inward = a * np.sign(a @ second), b * np.sign(b @ first)
    return Tetrahedron((first, second), apex, face, inward, np.asarray(forms))


@dataclass(frozen=True)
class WedgeKernel:
    """R = Σ (c·A + N tan φ) over the joints in contact; S is the force along the motion."""

    wedge: WedgeInputs

    def __call__(self, values: Values) -> Response:
        shape, found = self.equilibrium(values)
        strengths = [Strength.of(joint, values) for joint in self.wedge.joints]
        forces = [
            strength.cohesion * area * in_contact + strength.frictional_force(normal, area)
            for strength, area, in_contact, normal in zip(
                strengths, shape.areas, found.in_contact, found.normal_forces, strict=True
            )
        ]
        load = np.where(_pushed_in(shape, found), -found.driving, found.driving)
        closing = np.maximum(-found.openings[0], -found.openings[1])
        conditions = (
            Condition("no wedge forms", Outcome.SAFE, ~shape.forms),
            lifts_off(found.lifts, closing),
            no_driving_force(load),
        )
        return Response(plus(*forces), load, conditions).blank(~shape.forms)

    def modes(self, values: Values) -> Array:
        shape, found = self.equilibrium(values)
        return np.where(shape.forms, found.code + 4 * _pushed_in(shape, found), -1)

    def equilibrium(self, values: Values) -> tuple[Tetrahedron, Contacts]:
        """Water presses on both joints, open or not, with a mean of γw·H/6 when they are full."""
        wedge, shape = self.wedge, tetrahedron(self.wedge, values)
        weight = wedge.unit_weight.at(values) * shape.volume
        force = DOWN * weight
        if not is_absent(water := wedge.water.at(values)):
            pressure = water * wedge.water_unit_weight.at(values) * shape.full_height / 6
            for inward, area in zip(shape.inward, shape.areas, strict=True):
                force += inward * (pressure * area)
        if anchor := wedge.anchor:
            direction = line(anchor.plunge.at(values), anchor.trend.at(values))
            force += direction * anchor.force.at(values)
        found = contacts(force, shape.inward)
        if is_absent(seismic := wedge.seismic.at(values)):
            return shape, found
        return shape, contacts(force + _trend(shape, found) * (seismic * weight), shape.inward)


def _pushed_in(shape: Tetrahedron, found: Contacts) -> Array:
    """Where the forces push the wedge into the slope, up or horizontally, as an anchor does."""
    motion = found.motion
    descends = motion.z < -_PARALLEL * found.force.length
    return (motion @ shape.face < 0) & ~descends & ~found.lifts


def _trend(shape: Tetrahedron, at_rest: Contacts) -> Vector:
    """The trend of sliding without the earthquake; if it does not slide, out of the slope
    along the line of intersection."""
    motion, outward = at_rest.motion.horizontal, (shape.apex * -1.0).horizontal
    outward = outward.where(outward.length > _PARALLEL * shape.apex.length, shape.face.horizontal)
    slides = (motion.length > _PARALLEL * at_rest.force.length) & ~_pushed_in(shape, at_rest)
    return motion.where(slides & ~at_rest.lifts, outward).unit
