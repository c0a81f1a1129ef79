"""The kinematic check: which of a survey's joints could slide or topple out of a face."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ot_slope.dual import Array
from ot_slope.inputs.table import Table
from ot_slope.models.rock.joints.vectors import line, normal
from ot_slope.models.rock.survey.sets import Surveyed

MAX_PAIRED = 5000  # readings, which make 12 million pairs
PARALLEL = 1e-12  # the squared sine of an angle below which two joints have no line
_ROUNDING = 1e-9  # readings are whole degrees, and one on a limit is inside its zone
_ROWS = 16  # readings paired with a set at once, few enough to stay in the processor's cache


class KinematicsCheck(Table):
    lateral_limit: Annotated[float, Field(gt=0, le=90)] = 20.0  # degrees


@dataclass(frozen=True)
class Zones:
    """Of a face that does not overhang; in degrees. Poles are (N, 3) upward unit normals."""

    dip: float
    dip_direction: float
    friction: float
    lateral_limit: float

    def planar(self, poles: Array) -> Array:
        outward, level, up = self._parts(poles, 1)
        face = np.radians(self.dip)
        daylights = level**2 * np.cos(face) <= np.sin(face) * up * outward + _ROUNDING
        slides = level >= np.sin(np.radians(self.friction)) - _ROUNDING
        return self._within_limit(outward, level) & slides & daylights

    def toppling(self, poles: Array) -> Array:
        inward, level, up = self._parts(poles, -1)
        slip = np.radians(self.dip - self.friction)
        slips = up * np.cos(slip) <= np.sin(slip) * inward + _ROUNDING
        return self._within_limit(inward, level) & slips

    def wedge(self, first: Array, second: Array) -> tuple[Array, Array]:
        """For each pole of `first` with each of `second`: whether their line of intersection is in
        the zone, and whether they have one. Triple products spare building the lines."""
        squared = 1 - (first @ second.T) ** 2
        meet, length = squared > PARALLEL, np.sqrt(np.abs(squared))
        face = normal(self.dip, self.dip_direction).as_array()
        fall, out = (np.cross(along, first) @ second.T for along in ([0, 0, -1.0], face))
        steepness, slack = np.abs(fall), _ROUNDING * length
        slides = steepness >= np.sin(np.radians(self.friction)) * length - slack
        daylights = (fall * out >= 0) | (np.minimum(np.abs(out), steepness) <= slack)
        return meet & slides & daylights, meet

    def outlines(self) -> dict[str, Array]:
        """Directions round each zone that is not empty: of poles, but of lines for a wedge."""
        face, friction, limit = np.radians([self.dip, self.friction, self.lateral_limit])
        if face <= friction:
            return {}
        widest = np.arccos(np.tan(friction) / np.tan(face))

        def around(half_width: float, lower: float, upper: float) -> tuple[Array, Array]:
            """Plunges and trends, along a cone and back along a plane that dips at `upper`."""
            turn = np.linspace(-half_width, half_width, 61)
            plunge = np.r_[0 * turn + lower, np.arctan(np.tan(upper) * np.cos(turn))]
            return np.degrees(plunge), self.dip_direction + np.degrees(np.r_[turn, -turn])

        dip, direction = around(min(limit, widest), friction, face)
        return {
            "planar": line(90 - dip, direction + 180).as_array(),
            "wedge": line(*around(widest, friction, face)).as_array(),
            "toppling": line(*around(limit, 0.0, face - friction)).as_array(),
        }

    def _parts(self, poles: Array, sign: int) -> tuple[Array, Array, Array]:
        """Out of the face or into it, horizontal, and up. A vertical joint dips either way."""
        along = sign * poles @ line(0.0, self.dip_direction).as_array()
        along = np.where(poles[:, 2] < _ROUNDING, np.abs(along), along)
        return along, np.hypot(poles[:, 0], poles[:, 1]), poles[:, 2]

    def _within_limit(self, along: Array, level: Array) -> Array:
        return along >= np.cos(np.radians(self.lateral_limit)) * level - _ROUNDING


def kinematic_check(survey: Surveyed, zones: Zones) -> dict[str, dict[str, Any]]:
    """For each mode its `count`, `of` and weighted `share`, and the same under `sets`."""
    names = [each.name for each in survey.sets]

    def of_readings(inside: Array) -> dict[str, Array]:
        sums = (inside, None, inside * survey.weights, survey.weights)
        by_set = np.transpose([np.bincount(survey.labels, each) for each in sums])
        return dict(zip(names, by_set, strict=True))

    return {
        "planar": _shares(of_readings(zones.planar(survey.poles))),
        "wedge": _shares(_of_pairs(survey, zones)),
        "toppling": _shares(of_readings(zones.toppling(survey.poles))),
    }


def _of_pairs(survey: Surveyed, zones: Zones) -> dict[str, Array]:
    """For each two sets: the pairs inside and all pairs, and then their weights."""
    # Sorted first, so that the order of the file does not matter.
    kept = np.random.default_rng(0).permutation(np.lexsort(survey.poles.T))[:MAX_PAIRED]
    members = {each.name: kept[survey.labels[kept] == i] for i, each in enumerate(survey.sets)}
    found = {}
    for a, b in combinations_with_replacement(members, 2):
        poles, weights, sums = survey.poles[members[b]], survey.weights[members[b]], np.zeros(4)
        for start in range(0, len(members[a]), _ROWS):
            rows = members[a][start : start + _ROWS]
            masks = zones.wedge(survey.poles[rows], poles)
            sums[:2] += [np.count_nonzero(mask) for mask in masks]
            sums[2:] += [survey.weights[rows] @ mask @ weights for mask in masks]
        found[f"{a}+{b}"] = sums / 2 if a == b else sums
    return found


def _shares(by_set: dict[str, Array]) -> dict[str, Any]:
    def named(count: float, of: float, weight: float, total: float) -> dict[str, Any]:
        return {"count": round(count), "of": round(of), "share": weight / total if total else None}

    sets = {name: named(*sums) for name, sums in by_set.items()}
    return named(*np.sum(list(by_set.values()), axis=0)) | {"sets": sets}
