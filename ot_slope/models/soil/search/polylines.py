"""The critical polyline: from the best circles and `polyline_starts`, a descent with vertices free
to move. A shape is an array with a row of x and a row of y."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search.circles import CircleSpace
from ot_slope.models.soil.search.local_minima import NEAR, excess
from ot_slope.models.soil.search.objectives import Objective, WithRough, distinct
from ot_slope.models.soil.search.polyline_starts import START_VERTICES, polyline_starts
from ot_slope.models.soil.search.shapes import RANDOM_NUMBERS, move_shapes
from ot_slope.models.soil.search.trial_ends import Region
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.surfaces import Polylines, Surfaces

# The value of each of some polylines, given the number of the shape that each came from.
Evaluate = Callable[[Polylines, Array], Array]

VERTICES = 14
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
    starts = polyline_starts(section, region, lambda s: repaired(region, evaluate, s)[1], more)
    starts = np.concatenate([circles.points(START_VERTICES), starts])
    shapes, values = repaired(region, evaluate, starts)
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


def _subdivided(shape: Array, vertices: int) -> Array:
    """The longest legs halved; those that follow a straight seam last, as they need no corner."""
    points = shape.T.tolist()
    while len(points) < vertices:
        legs = np.diff(points, axis=0)
        turns = [0.1, *np.abs(np.diff(np.arctan2(legs[:, 1], legs[:, 0]))).clip(0.05, 0.3), 0.1]
        leg = int((np.hypot(*legs.T) * np.add(turns[:-1], turns[1:])).argmax())
        points.insert(leg + 1, (points[leg] + legs[leg] / 2).tolist())
    return np.transpose(points)
