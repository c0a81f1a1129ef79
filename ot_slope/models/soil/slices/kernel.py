"""A method of slices applied: to many surfaces at one point, or to one surface over samples."""

from collections.abc import Sized
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ot_slope.dual import Array, Value
from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.models.soil.section.intersections import Batch
from ot_slope.models.soil.section.pressures import PressureField
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.models.soil.slices import equilibrium, solver
from ot_slope.models.soil.slices.arrays import Record, SectionArrays, Workspace, workspace
from ot_slope.models.soil.slices.cutting import Slicing
from ot_slope.models.soil.slices.parameters import ABSENT, CRACK_DEPTH, Parameters, Reading
from ot_slope.models.soil.slices.stages import Problem
from ot_slope.probability.limit_state import Kernel
from ot_slope.probability.response import Response, no_driving_force, not_converged

NO_LOAD = 1e8  # a factor of safety this large has nothing but rounding for its load
_FEW_SLICES = 10
_arrays: WeakKeyDictionary[Section, SectionArrays] = WeakKeyDictionary()


class Solutions(NamedTuple):
    """What `stages.analyse` gives, for each pair of a surface and a sample."""

    resistance: Value
    load: Value
    estimate: Array
    ratio: Array
    grade: Array

    @property
    def response(self) -> Response:
        conditions = no_driving_force(self.load), not_converged(np.isnan(self.resistance))
        return Response(self.resistance, self.load, conditions)

    def factors(self, grade: int = equilibrium.SOUND) -> Array:
        """Infinite where a surface is not driven, or its solution is not of that grade."""
        counts = (self.grade >= grade) & (self.load * NO_LOAD > np.abs(self.resistance))
        return np.where(counts, self.resistance / self.load, np.inf)


class Mechanics(Protocol):
    """What a search needs in order to judge surfaces: a method of slices, or elastic stresses."""

    @property
    def is_rigorous(self) -> bool:
        """Whether it can fail to converge where Bishop's method has an estimate."""

    @property
    def rough(self) -> Self:
        """A quicker stand-in."""

    @property
    def unchecked(self) -> Self:
        """Without costly checks of accuracy, for far-fetched samples that only guide the work."""

    def with_floor(self) -> Self:
        """A negative cohesion or friction then counts as zero."""

    def __call__(self, section: Section, surfaces: Surfaces, values: Values) -> Response: ...

    def parameters(self, inputs: SectionInputs, values: Values) -> Sized:
        """The samples, as `solve` takes them."""

    def solve(
        self, section: Section, surfaces: Surfaces, parameters: Any, pairs: Any = None
    ) -> Solutions:
        """`pairs` has a row of surfaces' numbers and a row of samples'. By default they go side by
        side, or one of them serves all of the other."""


M = TypeVar("M", bound=Mechanics)


@dataclass(frozen=True)
class MethodOfSlices:
    method: int  # one of `equilibrium`'s
    slicing: Slicing
    at_centroid: bool = True  # where the seismic force acts; else at the base
    readings: dict[str, Reading] = field(default_factory=dict)  # as `Parameters` takes them
    floored: bool = False  # a negative strength counts as zero
    pressures: PressureField | None = None

    def __call__(self, section: Section, surfaces: Surfaces, values: Values) -> Response:
        return self.solve(section, surfaces, self.parameters(section.inputs, values)).response

    @property
    def is_rigorous(self) -> bool:
        return self.method in equilibrium.RIGOROUS

    @property
    def unchecked(self) -> Self:
        return self

    def with_floor(self) -> Self:
        return replace(self, floored=True)

    @property
    def rough(self) -> Self:
        """With few slices, which lose little if they are also cut at a polyline's corners."""
        few = self.slicing._replace(slices=min(self.slicing.slices, _FEW_SLICES))
        return self if self.slicing.equal else replace(self, slicing=few)

    def parameters(
        self, inputs: SectionInputs, values: Values, seismic: Value = None
    ) -> Parameters:
        return Parameters(inputs, values, seismic, self.floored, self.pressures, **self.readings)

    def solve(
        self, section: Section, surfaces: Surfaces, parameters: Parameters, pairs: Any = None
    ) -> Solutions:
        table, batch = parameters.table, surfaces.batch
        if pairs is None:
            pairs = np.empty((2, len(table) if len(surfaces) == 1 else len(surfaces)), np.intp)
            pairs[0], pairs[1] = np.arange(len(surfaces)), np.arange(len(table))
        found, problem = np.empty((5, pairs.shape[1])), self._problem(section, parameters)
        solver.solve(
            problem, batch, table, pairs, self._workspace(problem, batch, float, float), found
        )
        if not len(columns := parameters.differentiated):
            return Solutions(*found)
        slopes = self._differentiate(problem, batch, table, pairs, columns)[0]
        sides = (parameters.with_derivatives(found[i], slopes[i], pairs[1]) for i in (0, 1))
        return Solutions(next(sides), next(sides), *found[2:])

    def slices(self, slip: SlipSurface) -> tuple[Record, Array]:
        """The slices at the means, and their parts: views that the next solution overwrites."""
        work = self.solved(slip, self.parameters(slip.section.inputs, {}))[1]
        return work.slices[0], work.parts[: work.slices[0]["parts"]]

    def solved(self, slip: SlipSurface, parameters: Parameters) -> tuple[Problem, Workspace]:
        """What the solver leaves behind of one sample, until the next solution overwrites it."""
        self.solve(slip.section, slip.surface, parameters)
        problem = self._problem(slip.section, parameters)
        return problem, self._workspace(problem, slip.surface.batch, float, float)

    def bases(self, slip: SlipSurface, parameters: Parameters) -> tuple[Value, Value]:
        """N′ and tan φ of each base in one sample of Dual values, if the slices did not touch."""
        problem, first = self._problem(slip.section, parameters), np.zeros((2, 1), np.intp)
        rows = []
        for column in np.append(parameters.differentiated, ABSENT)[:, None]:  # never none
            work = self._differentiate(
                problem, slip.surface.batch, parameters.table, first, column
            )[1]
            own, forces, count = work.slices[0], work.forces[0], work.slices[0]["count"]
            on_base = forces["down"], forces["out"], forces["uplift"], own["sin"], own["cos"]
            normal = equilibrium.effective_normal(*(row[:count] for row in on_base))
            rows.append([normal, forces["tan_friction"][:count].copy()])
        normal, tan_friction = (
            parameters.with_derivatives(
                found[:, 0].real, found[:, :-1].imag / solver.STEP, first[1]
            )
            for found in np.moveaxis(np.array(rows), 0, -1)
        )
        return normal, tan_friction

    def _differentiate(
        self, problem: Problem, batch: Batch, table: Array, pairs: Array, by: Array
    ) -> tuple[Array, Workspace]:
        crack_step = 1j * solver.STEP if CRACK_DEPTH in by else 0.0
        work = self._workspace(problem, batch, type(crack_step), complex)
        slopes = np.zeros((2, pairs.shape[1], len(by)))
        room = np.empty(table.shape[1], complex), np.empty(table.shape[1], bool)
        try:
            solver.differentiate(problem, batch, table, pairs, by, work, room, crack_step, slopes)
        except ZeroDivisionError:  # complex numbers have no infinity; spare the other pairs
            halves = np.array_split(pairs, 2, axis=1) if pairs.shape[1] > 1 else []
            found = [self._differentiate(problem, batch, table, h.copy(), by)[0] for h in halves]
            slopes = np.concatenate(found, axis=1) if found else slopes * np.nan
        return slopes, work

    def _problem(self, section: Section, parameters: Parameters) -> Problem:
        if (arrays := _arrays.get(section)) is None:
            arrays = _arrays[section] = SectionArrays.of(section)
        return Problem(arrays, parameters.layout, self.slicing, self.method, self.at_centroid)

    def _workspace(self, problem: Problem, batch: Batch, *types: type) -> Workspace:
        fields = len(problem.layout.cells) > 0
        return workspace(problem.section, batch, self.slicing.slices, fields, *types)


@dataclass(frozen=True)
class SurfaceKernel(Generic[M]):
    """The limit state of one surface."""

    method: M
    slip: SlipSurface
    # It gives the same response as part of an analysis that other limit states share.
    shared: Kernel | None = field(default=None, kw_only=True)

    @np.errstate(all="ignore")
    def __call__(self, values: Values) -> Response:
        if self.shared:
            return self.shared(values)
        return self.method(self.slip.section, self.slip.surface, values)

    @cached_property
    def at_means(self) -> Solutions:
        section = self.slip.section
        return self.method.solve(
            section, self.slip.surface, self.method.parameters(section.inputs, {})
        )
