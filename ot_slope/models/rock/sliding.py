"""Equilibrium of a rigid body on one plane."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from ot_slope.dual import Array, Value
from ot_slope.inputs.quantity import Force, Measure, Quantity, default
from ot_slope.inputs.table import Table
from ot_slope.models.rock.strength import Strength
from ot_slope.probability.response import Condition, Outcome, Response, no_driving_force


class Anchor(Table):
    force: Force
    plunge: Annotated[Quantity, Measure("°", at_least=-90, at_most=90)] = default(0)
    passive: bool = False


@dataclass(frozen=True)
class BodyOnPlane:
    """Forces in kN/m, angles in degrees, length in m; one value per sample."""

    weight: Value
    dip: Value
    length: Value
    strength: Strength
    uplift: Value = 0.0  # normal to the plane, lifting
    thrust: Value = 0.0  # horizontal, out of the slope: water in a crack
    seismic: Value = 0.0  # horizontal coefficient, out of the slope
    anchor_force: Value = 0.0
    anchor_plunge: Value = 0.0  # below the horizontal, pointing into the slope
    passive_anchor: bool = False


def sliding(body: BodyOnPlane) -> Response:
    """Resistance and load along the plane [kN/m]. With θ = dip + plunge:

        N = W(cos α − k sin α) − U − V sin α + T sin θ
        R = c·l + N tan φ        S = W(sin α + k cos α) + V cos α − T cos θ

    A passive anchor's T cos θ is added to R instead. The body lifts off, and so fails, where
    N < 0; otherwise it is safe where S ≤ 0.
    """
    dip = np.radians(body.dip)
    sin, cos = np.sin(dip), np.cos(dip)
    anchor_angle = dip + np.radians(body.anchor_plunge)
    normal = (
        body.weight * (cos - body.seismic * sin)
        - body.uplift
        - body.thrust * sin
        + body.anchor_force * np.sin(anchor_angle)
    )
    strength = body.strength
    resistance = strength.cohesion * body.length + strength.frictional_force(normal, body.length)
    load = body.weight * (sin + body.seismic * cos) + body.thrust * cos
    restraint = body.anchor_force * np.cos(anchor_angle)
    if body.passive_anchor:
        resistance = resistance + restraint
    else:
        load = load - restraint
    return Response(resistance, load, (lifts_off(normal < 0, normal), no_driving_force(load)))


def lifts_off(holds: Array, closing_force: Value = None) -> Condition:
    """A block that loses contact with every joint fails, whatever their strength."""
    return Condition("lifts off", Outcome.FAILS, holds, closing_force)
