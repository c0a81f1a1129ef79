"""The data of stereonets and sketches."""

from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.capabilities import (
    FigureData,
)
from ot_slope.models.rock.joints.orientation import Orientation, Pole
from ot_slope.models.rock.joints.projection import Projection, projected
from ot_slope.models.rock.joints.vectors import Vector, line

FISHER_SAMPLES = 300  # of each pole


def net(name: str, caption: str, projection: Projection, **data: Any) -> FigureData:
    """`data` holds `joints`, and any of `surfaces`, `density` and `motion`."""
    caption += f" Lower hemisphere, {projection} projection; planes are given as dip/dip direction."
    return FigureData(name, "stereonet", caption, {"projection": projection, **data})


def plane(name: str, of: Orientation | Pole, **more: Any) -> dict[str, Any]:
    """`more` is any of `circle` (whether to draw its great circle), `spread` and `poles`."""
    return {"name": name, "dip": of.dip.mean, "dip_direction": of.dip_direction.mean, **more}


def points(poles: Array, projection: Projection) -> Array:
    return projected(poles, projection).round(3)


def fisher_points(pole: Pole, rng: np.random.Generator, projection: Projection) -> Array:
    scores = {name: rng.standard_normal(FISHER_SAMPLES) for name in pole.scores}
    return points(pole.at(scores).as_array(), projection) if scores else np.empty((0, 2))


def camera(outward: Vector, aside: float = 30.0) -> Array:
    """Rows: right, up and towards a viewer who stands before the face, `aside` degrees to
    the left to see some depth, and above it or, if it overhangs, below."""
    rise = -float(outward.plunge)
    trend, plunge = outward.trend + aside, 5 - 0.15 * rise if rise < -1e-9 else -15 - 0.4 * rise
    towards, right = line(plunge, trend), line(0.0, trend - 90)
    return np.array([axis.as_array() for axis in (right, towards.cross(right), towards)])
