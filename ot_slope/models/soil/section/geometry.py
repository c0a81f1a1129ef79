"""The section's geometry, seen with the toe of a slide on the left."""

from functools import cached_property

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.section.coordinates import mean_line
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.models.soil.section.lines import Line
from ot_slope.models.soil.section.strata import Strata, stratify


class Section:
    """With `mirrored`, every x is negated, so that a slide to the right becomes one to the left."""

    def __init__(self, inputs: SectionInputs, mirrored: bool = False) -> None:
        self.inputs, self.mirrored = inputs, mirrored
        self.ground = Line.through(inputs.ground, mirrored)
        self.base = inputs.base
        table = inputs.water_lines[0]
        self.table = Line.through(mean_line(table), mirrored) if table else None
        self.load_spans = [self.span(load.between) for load in inputs.loads]
        self.anchor_rows = np.reshape(
            [[*self.point(anchor.head), *self.point(anchor.end)] for anchor in inputs.supports],
            (-1, 4),
        )

    @cached_property
    def mirror(self) -> "Section":
        other = Section(self.inputs, not self.mirrored)
        other.mirror = self
        return other

    @cached_property
    def line_load_points(self) -> Array:
        """Each on the ground, or on top of a step in it."""
        x = self.point(np.reshape([[own.x, 0.0] for own in self.inputs.line_loads], (-1, 2)))[:, 0]
        return np.column_stack(
            [x, self.ground.at(x + np.array([[-2e-5], [0], [2e-5]])).max(axis=0)]
        )

    @cached_property
    def load_marks(self) -> Array:
        """x of each load's ends, and of each line load."""
        return np.append(self.load_spans, self.line_load_points[:, 0])

    @cached_property
    def strata(self) -> Strata:
        return stratify(self.ground, self.base, self.inputs.layers, self.mirrored)

    @cached_property
    def floors(self) -> list[Array]:
        """Each boundary between two layers, as rows of x0, y0, x1, y1 from left to right."""
        return [_straightened(rows) for rows in self.strata.boundaries if len(rows)]

    @cached_property
    def boundaries(self) -> Array:
        """The rows of all `floors`."""
        return np.vstack([np.empty((0, 4)), *self.floors])

    @cached_property
    def corners(self) -> Array:
        """x where the ground, a boundary, a load or a pond changes."""
        heads = [
            self.span(own.between)
            for own in (self.inputs.seepage.heads if self.inputs.seepage else ())
        ]
        return np.unique([*self.strata.breaks, *self.load_marks, *np.ravel(heads)])[1:-1]

    @cached_property
    def toes(self) -> Array:
        """x of the ground's re-entrant corners, where elastic stress has no bound."""
        turns = np.diff(np.arctan2(np.diff(self.ground.y), np.diff(self.ground.x)))
        return self.ground.x[1:-1][turns > 0.2]

    @cached_property
    def height(self) -> float:
        """The slope's size [m]: its relief, or a tenth of its depth if that is more."""
        return float(max(np.ptp(self.ground.y), (self.ground.y.max() - self.base) / 10))

    def point(self, points: Array | list[float] | list[list[float]]) -> Array:
        """From the study's coordinates to these, or back."""
        return np.asarray(points) * [-1.0 if self.mirrored else 1.0, 1.0] + 0.0

    def span(self, ends: list[float]) -> tuple[float, float]:
        return (-max(ends), -min(ends)) if self.mirrored else (min(ends), max(ends))


def _straightened(rows: Array) -> Array:
    """With each run of segments that lie end to end in one line made one."""
    slopes = (rows[:, 3] - rows[:, 1]) / (rows[:, 2] - rows[:, 0])
    gaps = np.abs(rows[1:, :2] - rows[:-1, 2:]).max(axis=1)
    turns = (gaps > 1e-7) | (np.abs(np.diff(slopes)) > 1e-9)
    return np.hstack([rows[np.append(True, turns), :2], rows[np.append(turns, True), 2:]])
