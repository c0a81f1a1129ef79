"""Points along the ground at which a search tries a surface's ends."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.section.geometry import Section

_MAX_LANDMARKS = 16
_MAX_STATIONS = 44
_PER_FACE = 6  # intervals on each face or load
_GROWTH = 0.45  # of the spacing, per metre away from one
_SLOPING = 0.03
_EDGE = 0.011  # of the slope's height: just over half the shortest chord


@dataclass(frozen=True)
class TrialEnds:
    """Whole positions are the trial ends, which include the toe, crest, outcrops and load ends;
    so a search that halves its steps can land on those exactly."""

    section: Section
    x: Array

    @property
    def last(self) -> int:
        return len(self.x) - 1

    def points(self, position: Array) -> tuple[Array, Array]:
        x = np.interp(position, np.arange(len(self.x)), self.x)
        return x, self.section.ground.at(x)

    def within(self, span: list[float] | None) -> "TrialEnds":
        """Those in an x range of the study's coordinates, with more of them if it is short."""
        if span is None:
            return self
        low, high = np.clip(self.section.span(span), self.x[0], self.x[-1])
        x = np.unique([low, high, *self.x[(self.x > low) & (self.x < high)]])
        while 1 < len(x) < _PER_FACE:
            x = np.union1d(x, (x[:-1] + x[1:]) / 2)
        return TrialEnds(self.section, x)


def trial_ends(section: Section) -> TrialEnds:
    """Close together on faces and loads, and further apart with distance from them."""
    ground = section.ground
    along = np.append(0.0, np.cumsum(np.hypot(np.diff(ground.x), np.diff(ground.y))))
    marks_x = _features(section)
    marks, lengths = (
        np.interp(marks_x, ground.x, along),
        np.diff(np.interp(marks_x, ground.x, along)),
    )
    middles = (marks_x[:-1] + marks_x[1:]) / 2
    active = np.abs(np.diff(ground.at(marks_x))) > _SLOPING * lengths
    for left, right in section.load_spans:
        active |= (left < middles) & (middles < right)
    if not active.any():
        active[:] = True
    fine = np.linspace(0, along[-1], 400)
    away = np.maximum(marks[:-1][active, None] - fine, fine - marks[1:][active, None]).clip(0)
    closest = np.maximum(lengths[active, None], section.height / 2) / _PER_FACE
    density = 1 / (closest + _GROWTH * away).min(axis=0)
    count = np.append(0.0, np.cumsum((density[:-1] + density[1:]) / 2 * np.diff(fine)))
    count *= min(1.0, _MAX_STATIONS / count[-1])
    positions = [marks[:1]]
    for (low, high), mark in zip(pairwise(np.interp(marks, fine, count)), marks[1:], strict=True):
        inner = np.linspace(low, high, max(1, round(high - low)) + 1)[1:-1]
        positions += [np.interp(inner, count, fine), np.array([mark])]
    return TrialEnds(section, np.interp(np.concatenate(positions), along, ground.x))


def _features(section: Section) -> Array:
    """The ground's ends and sharpest corners, where layers crop out, load ends and anchor heads."""
    ground, edges = section.ground, section.boundaries
    turns = np.abs(np.diff(np.arctan2(np.diff(ground.y), np.diff(ground.x))))
    sharpest = np.argsort(-turns, kind="stable")[: min(_MAX_LANDMARKS, np.sum(turns > 1e-3))]
    x, y = np.append(edges.x0, edges.x1), np.append(edges.y0, edges.y1)
    others = [x[np.abs(ground.at(x) - y) < 1e-5], section.load_spans, section.anchor_rows[:, 0]]
    # The soil under a load's edge can fail at any scale, and is weakest at the smallest.
    others += [np.add(section.load_spans, way * _EDGE * section.height) for way in (-1, 1)]
    marks = np.concatenate([ground.x[[0, -1]], ground.x[1:-1][sharpest], *map(np.ravel, others)])
    marks = np.unique(marks.clip(ground.x[0], ground.x[-1]))
    return marks[np.append(True, np.diff(marks) > 1e-7)]
