"""The data of stereonets."""

from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.capabilities import FigureData
from ot_slope.models.rock.joints.orientation import Orientation, Pole
from ot_slope.models.rock.joints.projection import Projection, projected

FISHER_SAMPLES = 300  # of each pole


def net(name: str, caption: str, projection: Projection, **data: Any) -> FigureData:
    """`data` holds `joints`, and any of `surfaces`, `density`, `motion`, `zones` and `lines`."""
    caption += f" Lower hemisphere, {projection} projection; planes are given as dip/dip direction."
    return FigureData(name, "stereonet", caption, {"projection": projection, **data})


def plane(name: str, of: Orientation | Pole, **more: Any) -> dict[str, Any]:
    """`more` is any of `circle` (whether to draw its great circle), `spread` and `poles`."""
    return {"name": name, "dip": of.dip.mean, "dip_direction": of.dip_direction.mean, **more}


def fisher_points(pole: Pole, rng: np.random.Generator, projection: Projection) -> Array:
    scores = {name: rng.standard_normal(FISHER_SAMPLES) for name in pole.scores}
    poles = pole.at(scores).as_array() if scores else np.empty((0, 3))
    return projected(poles, projection).round(3)
