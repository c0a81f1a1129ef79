"""The critical polyline: starts of three kinds, and then a descent with vertices free to move.

The starts are the best circles; the best slides along each boundary between layers, which is how a
thin seam is found; and the best wedges. A shape is an array with a row of x and a row of y.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search.circles import CircleSpace
from ot_slope.models.soil.search.local_minima import NEAR, descend, excess, lattice, lattice_minima
from ot_slope.models.soil.search.objectives import Objective, WithRough, distinct
from ot_slope.models.soil.search.shapes import RANDOM_NUMBERS, move_shapes
from ot_slope.models.soil.search.trial_ends import Region, floors_of
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.surfaces import Polylines, Surfaces

# The value of each of some polylines, given the number of the shape that each came from.
Evaluate = Callable[[Polylines, Array], Array]

VERTICES = 14
_START_VERTICES, _MAX_LATTICE = 6, 40_000
# For each stage: the vertices, the most shapes that go on to it, how far they may lag, the rounds
# of moves, and the longest step as a fraction of a shape's size.
_STAGES = ((7, 24, 0.8, 50, 0.2), (10, 8, 0.25, 120, 0.1), (VERTICES, 4, NEAR + 0.02, 150, 0.06))
_MOVES = 6  # of each shape in a round
_STEP_RANGE = 60  # from the longest to the shortest
_MAX_POLISHES, _WORTH_POLISHING = 12, 3e-4
_SAME_SHAPE = 0.04


def critical_polylines(
    section: Section, search: Surface, objective: Objective, effort: float = 1.0
) -> list[tuple[float, Surfaces]]:
    """The local minima that slide to the left, lowest first, with their values."""
    rough = objective.rough if isinstance(objective, WithRough) else objective
    evaluate, exactly = (partial(_on_section, each, section) for each in (rough, objective))
    space, more = CircleSpace(section, search, effort), effort**0.5
    region, rng = space.region, np.random.default_rng(0)
    circles = space.arcs(space.minima(rough)[0][: round(8 * more)])[0]
    starts = [circles.points(_START_VERTICES)]
    starts += [_best_of(region, evaluate, *family, more) for family in _families(section, region)]
    shapes, values = repaired(region, evaluate, np.concatenate(starts))
    for vertices, most, lag, rounds, step in _STAGES:
        kept = _hopeful(shapes, values, round(most * more), lag * more**0.5)
        shapes = np.reshape(
            [_subdivided(shape, vertices) for shape in shapes[kept]], (-1, 2, vertices)
        )
        shapes, values = refined(region, evaluate, shapes, round(rounds * more**1.2), step, rng)
    going, values = np.arange(len(shapes)), repaired(region, exactly, shapes)[1]
    going = going[~(excess(values, values.min(initial=np.inf)) > 0.03) | np.isinf(values)]
    for _ in range(_MAX_POLISHES):
        before = values[going]
        shapes[going], values[going] = refined(
            region, exactly, shapes[going], round(100 * more), 0.04, rng
        )
        gains = np.nan_to_num((before - values[going]) / np.maximum(np.abs(before), 0.5), nan=1.0)
        lags = excess(values[going], values.min(initial=np.inf))
        going = going[(gains > _WORTH_POLISHING / more) & (lags < 8 * more * gains)]
    order = _hopeful(shapes, values, len(shapes), np.inf)
    found: list[tuple[float, Surfaces]] = [
        (values[i], Polylines.of(shapes[i : i + 1])) for i in order
    ]
    # A circle is free of the limits on a trial polyline, and must not be lost for that.
    for surface in (Polylines.of(circles[:1].points(41)), circles[:1]) if len(circles) else ():
        if np.isfinite(value := objective(section, surface)[0]):
            return [(value, surface), *found] if value < values.min(initial=np.inf) else found
    return found


def _on_section(objective: Objective, section: Section, lines: Polylines, _: Array) -> Array:
    return objective(section, lines)


def repaired(region: Region, evaluate: Evaluate, shapes: Array) -> tuple[Array, Array]:
    """Each made into one that can slide, and its value."""
    return _tried(region, evaluate, shapes, shapes, np.zeros((1, RANDOM_NUMBERS)), np.zeros(1))


def refined(
    region: Region,
    evaluate: Evaluate,
    shapes: Array,
    rounds: int,
    step: float,
    rng: np.random.Generator,
) -> tuple[Array, Array]:
    """Each shape takes the best of a few random moves, round after round; and its value. All try
    the same moves, so that none depends on which others go with it."""
    moved, values = repaired(region, evaluate, shapes)
    shapes = np.where(np.isfinite(values)[:, None, None], moved, shapes)
    earlier, recent, first = shapes, shapes, _MOVES * np.arange(len(shapes))
    random = rng.random((rounds, _MOVES, RANDOM_NUMBERS))
    steps = step * _STEP_RANGE ** -rng.random((rounds, _MOVES))
    for turn in range(rounds if len(shapes) else 0):
        if turn % 8 == 0:
            earlier, recent = recent, shapes.copy()
        trials, found = _tried(region, evaluate, shapes, earlier, random[turn], steps[turn])
        best = first + found.reshape(-1, _MOVES).argmin(axis=1)
        gains = found[best] < values
        best = best[gains]
        shapes[gains], values[gains] = trials[best], found[best]
    return shapes, values


def _tried(
    region: Region, evaluate: Evaluate, shapes: Array, earlier: Array, random: Array, steps: Array
) -> tuple[Array, Array]:
    trials = np.empty((len(shapes) * len(steps), *shapes.shape[1:]))
    move_shapes(
        region, np.ascontiguousarray(shapes), np.ascontiguousarray(earlier), random, steps, trials
    )
    values, (kept,) = np.full(len(trials), np.inf), np.nonzero(~np.isnan(trials[:, 0, 0]))
    if len(kept):
        values[kept] = evaluate(Polylines.of(trials[kept]), kept // len(steps))
    return trials, values


def _hopeful(shapes: Array, values: Array, most: int, lag: float) -> Array:
    """The numbers of the best that differ from each other, lowest first."""
    order = np.argsort(values, kind="stable")[: np.count_nonzero(np.isfinite(values))]
    order = order[excess(values[order], values.min(initial=np.inf)) <= lag]
    return order[distinct(Polylines.of(shapes[order]).points(), _SAME_SHAPE)][:most]


# Gives shapes from their ends' x and y, and two further coordinates from 0 to 1.
_Family = Callable[[Array, Array, Array, Array, Array, Array], tuple[Array, Array]]


def _families(section: Section, region: Region) -> Iterator[tuple[_Family, int]]:
    """Each with the number of steps across its further coordinates."""
    for rows in (
        *floors_of(section),
        np.array([[region.ground[0, 0], region.base, region.ground[0, -1], region.base]]),
    ):
        yield partial(_along_floor, rows[:, ::2].ravel(), rows[:, 1::2].ravel()), 1
    yield _wedges, 2


def _along_floor(
    floor_x: Array, floor_y: Array, x0: Array, y0: Array, x1: Array, y1: Array, a: Array, b: Array
) -> tuple[Array, Array]:
    """Down from the entry to the floor, along it, and up to the exit, at angles set by a and b."""
    gap, first, last = 2e-3 * (x1 - x0), x0, x1
    down, up = np.tan(np.radians(20 + 25 * a)), np.tan(np.radians(42 + 23 * b))
    for _ in range(2):
        first = x0 + np.maximum(gap, (y0 - np.interp(first, floor_x, floor_y)) / down)
        last = x1 - np.maximum(gap, (y1 - np.interp(last, floor_x, floor_y)) / up)
    inner = np.linspace(first, np.where(first < last, last, np.nan), _START_VERTICES - 2)
    return inner, np.interp(inner, floor_x, floor_y)


def _wedges(x0: Array, y0: Array, x1: Array, y1: Array, a: Array, b: Array) -> tuple[Array, Array]:
    """Two legs with a blunt corner between them, a along the chord and b below it."""
    corner, shares = 0.25 + 0.55 * a, np.array([[0.5], [0.9], [1.1], [1.5]])
    along = np.where(shares < 1, shares * corner, corner + (shares - 1) * (1 - corner))
    sag = 0.36 * b * np.hypot(x1 - x0, y1 - y0) * (1 - np.abs(shares - 1))
    return x0 + along * (x1 - x0), y0 + along * (y1 - y0) - sag


def _best_of(region: Region, evaluate: Evaluate, family: _Family, steps: int, more: float) -> Array:
    steps = round(steps * more**0.4)

    def shapes_at(points: Array) -> Array:
        x0, x1 = (
            np.interp(points[:, i], np.arange(len(x)), x)
            for i, x in enumerate((region.exits, region.entries))
        )
        y0, y1 = np.interp([x0, x1], *region.ground)
        x, y = family(x0, y0, x1, y1, points[:, 2] / steps, points[:, 3] / steps)
        shapes = np.empty((len(points), 2, _START_VERTICES))
        shapes.T[0], shapes.T[-1], shapes.T[1:-1, 0], shapes.T[1:-1, 1] = (x0, y0), (x1, y1), x, y
        return shapes

    def values_at(points: Array) -> Array:
        shapes, values = shapes_at(points), np.full(len(points), np.inf)
        whole = ~np.isnan(shapes[:, 0, 1]) & (shapes[:, 0, 0] < shapes[:, 0, -1])
        values[whole] = repaired(region, evaluate, shapes[whole])[1]
        return values

    box = len(region.exits) - 1, len(region.entries) - 1, steps, steps
    starts = lattice_minima(values_at, lattice(box, _MAX_LATTICE * more**2), round(6 * more))
    return shapes_at(descend(values_at, box, *starts, finest=0.1, patience=more)[0])


def _subdivided(shape: Array, vertices: int) -> Array:
    """The longest legs halved; those that follow a straight seam last, as they need no corner."""
    points = shape.T.tolist()
    while len(points) < vertices:
        legs = np.diff(points, axis=0)
        turns = [0.1, *np.abs(np.diff(np.arctan2(legs[:, 1], legs[:, 0]))).clip(0.05, 0.3), 0.1]
        leg = int((np.hypot(*legs.T) * np.add(turns[:-1], turns[1:])).argmax())
        points.insert(leg + 1, (points[leg] + legs[leg] / 2).tolist())
    return np.transpose(points)
