"""What the parts of a section's drawing share. An earlier release's scene lacks some keys."""

from typing import Any, TypeAlias

import numpy as np

from ot_slope.dual import Array

SectionData: TypeAlias = dict[str, Any]
NAME_LETTERS = 18


def extent_of(scene: SectionData) -> float:
    x, y = np.transpose(scene["ground"])
    return float(max(np.ptp(x), y.max() - scene["base"]))


def as_points(line: Any) -> Array:
    return np.reshape([] if line is None else line, (-1, 2))
