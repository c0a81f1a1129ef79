"""The strains throughout the body in any sample, for surfaces that are not known beforehand."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import sparse

from ot_slope.dual import Array, Value, applied
from ot_slope.inputs.quantity import Values, sample_count
from ot_slope.models.soil.fem.full_solve import AtMeans, seeded, unseeded
from ot_slope.models.soil.fem.limit_states import AlongSurface, StressCheck
from ot_slope.models.soil.fem.mesh import Places
from ot_slope.models.soil.fem.sample_solver import SampleSolver
from ot_slope.models.soil.search.circles import CircleSpace
from ot_slope.models.soil.search.critical import sides_of
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.probability.joint import Joint

ALLOWED_ERROR = 3e-3  # in a trial surface's factor of safety: half the error of its pieces
_TEST_CIRCLES, _TEST_PIECES = 8, 40
_NUMBERS_AT_ONCE, _BATCHES_KEPT = 2**21, 8


class StrainFields:
    """A field is a row for each corner of each element, of ε_xx, ε_yy and γ_xy."""

    def __init__(self, means: AtMeans, joint: Joint) -> None:
        self.means, self._joint, corners = means, joint, means.body.corner_strains
        by_corner = np.arange(3 * corners[0].shape[0]).reshape(3, -1).T.ravel()
        self._operator = sparse.vstack(corners, format="csr")[by_corner]
        self.batch = max(1, _NUMBERS_AT_ONCE // len(by_corner))  # samples
        self.solvers: dict[bool, SampleSolver] = {}

    def at(self, values: Values, mirrored: bool, checked: bool) -> Value:
        """Those of all samples, one under another; or one for all, if they are at the means."""
        own = seeded(self.means.body, values)
        if self.means.holds_for(values):
            found = self.means.observed(self._operator, own, mirrored)
        else:
            found = self._solver(mirrored).observed(own, checked)
        return found.T.reshape(-1, 3)

    def _solver(self, mirrored: bool) -> SampleSolver:
        """Its basis is judged on some circles."""
        if mirrored not in self.solvers:
            body, rng = self.means.body, np.random.default_rng(0)
            checks: dict[str, StressCheck] = {}
            for side in sides_of(body.section):
                search = Surface(name="trial", search="circle", min_depth=side.height / 10)
                space = CircleSpace(side, search)
                circles = space.arcs(space.lattice().reshape(-1, 3))[0]
                # A tiny circle's load would make it a harsh judge.
                larger = np.argsort(circles.start - circles.end)[: len(circles) // 2 + 1]
                for i in rng.permutation(larger)[:_TEST_CIRCLES]:
                    circle = circles[i : i + 1]
                    checks[str(len(checks))] = AlongSurface(body, side, circle, _TEST_PIECES)
            self.solvers[mirrored] = SampleSolver(
                self.means, checks, mirrored, self._joint, self._operator, ALLOWED_ERROR
            )
        return self.solvers[mirrored]


class Strained:
    """Some samples. Their fields are large, so they are found a batch at a time, when needed."""

    def __init__(self, fields: StrainFields, values: Values, checked: bool) -> None:
        self._body, self._values, self.batch = fields.means.body, values, fields.batch
        self._is_shared = fields.means.holds_for(values)
        # A random field that is read on demand is that of a single sample.
        batch, self._count = (
            self.batch,
            sample_count({n: v for n, v in values.items() if not callable(v)}),
        )

        @lru_cache(_BATCHES_KEPT)
        def field(number: int, mirrored: bool) -> Value:
            own = (name for name in fields.means.body.variables if name in values)
            return fields.at(
                {n: values[n][number * batch :][:batch] for n in own}, mirrored, checked
            )

        self._field: Callable[[int, bool], Value] = field

    def __len__(self) -> int:
        return self._count

    def at(self, places: Places, samples: Array, mirrored: bool) -> tuple[list[Value], Values]:
        """The three strains, and the variables, with a column for each of `samples`, which are of
        one batch. The places run along the rows."""
        values = self._values
        if self._count > 1:
            values = {name: column[samples] for name, column in values.items()}
        mirrored &= self._body.is_shaken
        field = self._field(0 if self._is_shared else samples[0] // self.batch, mirrored)
        first = 0 if self._is_shared else samples % self.batch * len(self._body.mesh.areas)
        elements = places.elements.reshape(-1, len(samples)) + first
        corners = 3 * elements.reshape(-1, 1) + np.arange(3)
        starts, shape = np.arange(0, corners.size + 1, 3), (len(corners), field.shape[0])
        spread = sparse.csr_array((places.weights.ravel(), corners.ravel(), starts), shape)
        found = applied(spread, field).T.reshape(3, -1, len(samples))
        return [unseeded(self._body, found[i], values) for i in range(3)], values
