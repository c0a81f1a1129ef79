"""The surfaces that were critical in some sample, which stand in for all that a search may try.

Samples are points of standard normal space, one in each row. A negative strength counts as zero.
A search chooses only sound solutions, but on a kept surface any root counts: those that are not
sound are often the very samples that fail.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ot_slope.dual import Array, Dual, Value, tangent_of, with_columns
from ot_slope.inputs.quantity import Quantity, Values, sample_count
from ot_slope.models.soil.search.critical import ANOTHER_MECHANISM, CriticalKernel
from ot_slope.models.soil.search.faces import Face, faces_of, factor_table, in_samples, shape_of
from ot_slope.models.soil.search.objectives import Factors, WithRough, distinct
from ot_slope.models.soil.search.whole_slope.factored import FactoredMechanics
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.models.soil.slices.equilibrium import NO_ROOT
from ot_slope.models.soil.slices.kernel import Mechanics, SurfaceKernel
from ot_slope.probability.joint import Joint

_WORTH_KEEPING = 0.997  # of the lowest factor of safety on the surfaces already kept
_RIVAL = 1.3  # a local minimum within this many times the lowest may govern in other samples
_NUMBERS_AT_ONCE = 2**22  # of a gradient's intermediate terms


@dataclass
class _Group:
    """Surfaces that one call can solve: those kept on a face, or one of the study's own."""

    method: Mechanics
    section: Section
    surfaces: Surfaces
    face: Face | None = None
    points: Array = field(default_factory=lambda: np.empty(0))


class KeptSurfaces:
    """They are numbered in the order of their keeping, the study's own first."""

    def __init__(
        self, kernels: Sequence[SurfaceKernel], joint: Joint, factor: Quantity | None = None
    ) -> None:
        self.joint, self.inputs, self.evaluations = joint, kernels[0].slip.section.inputs, 0
        self._groups: list[_Group] = []
        self._places: list[tuple[int, int]] = []  # each surface's group, and its number there
        for kernel in kernels:
            self._places.append((len(self._groups), 0))
            method = kernel.method.with_floor()
            method = FactoredMechanics(method, factor) if factor else method
            self._groups.append(_Group(method, kernel.slip.section, kernel.slip.surface))
        for kernel, own in zip(kernels, self._groups[:], strict=True):
            if isinstance(kernel, CriticalKernel):
                for face in faces_of(own.section, kernel.search):
                    self._groups.append(_Group(own.method, face.section, own.surfaces[:0], face))
                    if face.section is own.section and not kernel.search.is_circle:
                        self._keep(len(self._groups) - 1, shape_of(own.surfaces))

    def __len__(self) -> int:
        return len(self._places)

    def slip(self, number: int) -> SlipSurface:
        group, at = self._groups[self._places[number][0]], self._places[number][1]
        return SlipSurface(group.section, group.surfaces[at : at + 1])

    def table(self, u: Array) -> Array:
        """The factor of safety by surface and by sample; infinite where there is none."""
        return self.table_at(self._values(u))

    def table_at(self, values: Values) -> Array:
        found = np.empty((len(self), sample_count(values)))
        for group, numbers, _ in self._by_group(np.arange(len(self))):
            parameters = group.method.parameters(self.inputs, values)
            found[numbers] = factor_table(
                group.method, group.section, group.surfaces, parameters, NO_ROOT
            )
        self.evaluations += found.size
        return found

    def factors(self, numbers: Array, u: Array, checked: bool = True) -> Array:
        """Of each of these surfaces in its own sample."""
        found = np.empty(len(u))
        for group, rows, places in self._by_group(numbers):
            method = group.method if checked else group.method.unchecked
            parameters = method.parameters(self.inputs, self._values(u[rows]))
            pairs = np.stack([places, np.arange(len(rows))])
            solved = group.method.solve(group.section, group.surfaces, parameters, pairs)
            found[rows] = solved.factors(NO_ROOT)
        self.evaluations += len(u)
        return found

    def gradients(self, numbers: Array, u: Array) -> Array:
        """Those of `factors`, by u."""
        joint, found = self.joint, np.empty(u.shape)
        count = min(-(-len(u) * joint.dimension**2 // _NUMBERS_AT_ONCE), len(u))
        for rows in np.array_split(np.arange(len(u)), count) if count else ():
            values = joint.by_name(Dual.seed(joint.to_physical(u[rows])))
            found[rows] = tangent_of(self.ratios(numbers[rows], values), joint.dimension)
        return joint.standard_gradient(u, found)

    def ratios(self, numbers: Array, values: Values) -> Value:
        """R/S of each of these surfaces in its own sample, whose values may be Dual."""
        found: Value = np.empty((1, len(numbers)))
        for group, rows, places in self._by_group(numbers):
            own = {name: value[rows] for name, value in values.items()}
            parameters = group.method.unchecked.parameters(self.inputs, own)
            pairs = np.stack([places, np.arange(len(rows))])
            solved = group.method.solve(group.section, group.surfaces, parameters, pairs)
            found = with_columns(found, rows, (solved.resistance / solved.load)[None])
        return found[0]

    def descend(self, u: Array, table: Array, most_kept: int = 0) -> Array:
        """Each sample's minimum, by a local search on each face from its best surface in `table`.
        It keeps the surfaces that gain most."""
        before, values = table.min(axis=0), self._values(u)
        least, found = before.copy(), []
        for group, numbers, places in self._by_group(np.arange(len(table))):
            own = table[numbers].min(axis=0)
            (going,) = np.nonzero(own < _RIVAL * before)
            if group.face and len(going):
                chosen = {name: value[going] for name, value in values.items()}
                parameters = group.method.parameters(self.inputs, chosen)
                starts = group.points[places[table[numbers].argmin(axis=0)[going]]]
                points, factors = group.face.descend(
                    in_samples(group.method, group.section, parameters), starts, own[going]
                )
                least[going] = np.minimum(least[going], factors)
                number = self._places[numbers[0]][0]
                found += [
                    (number, *each)
                    for each in zip(going, points, factors, strict=True)
                    if most_kept
                ]
        found.sort(key=lambda each: each[3] / before[each[1]])
        for number, sample, point, factor in found[:most_kept]:
            if factor < _WORTH_KEEPING * before[sample]:
                self._keep(number, point)
                before = np.minimum(before, self.factors(np.full(len(u), len(self) - 1), u))
        return least

    def search(self, u: Array, effort: float = 1.0) -> float:
        """The minimum by a full search in one sample. It keeps that surface if it is lower than all
        kept, and the other local minima that are like none of them. Where Spencer's method fails on
        a circle that Bishop's puts lower still, the minimum is that, though no surface has it."""
        least, values, found = self.table(u[None]).min(), self._values(u[None]), []
        unsolved = np.inf
        for number, group in enumerate(self._groups):
            if group.face:
                grades = group.method, group.method.rough
                exact, rough = (Factors(each, self.inputs, values) for each in grades)
                objective = WithRough(exact, rough)
                if len(points := group.face.minima(objective, effort)):
                    factors = objective(group.section, group.face.surfaces(points))
                    found += [(f, number, p) for f, p in zip(factors, points, strict=True)]
                unsolved = min(unsolved, exact.lowest_unsolved)
        for factor, number, point in sorted(found, key=lambda each: each[0]):
            if factor < _WORTH_KEEPING * least or (
                factor < _RIVAL * least and self._is_new(self._groups[number], point)
            ):
                self._keep(number, point)
            least = min(least, factor)
        return float(min(least, unsolved))

    def _is_new(self, group: _Group, point: Array) -> bool:
        assert group.face
        outline = group.face.surfaces(point[None]).points()
        return all(
            len(distinct(np.stack([known, outline[0]]), ANOTHER_MECHANISM / 2)) == 2
            for known in group.surfaces.points()
        )

    def _keep(self, number: int, point: Array) -> None:
        group = self._groups[number]
        assert group.face
        self._places.append((number, len(group.surfaces)))
        group.points = np.array([*group.points, point])
        group.surfaces = group.face.surfaces(group.points)

    def _by_group(self, numbers: Array) -> Iterator[tuple[_Group, Array, Array]]:
        """Each group with its rows of `numbers`, and those surfaces' numbers within it."""
        groups, places = np.array(self._places)[numbers].T
        for number in np.unique(groups):
            (rows,) = np.nonzero(groups == number)
            yield self._groups[number], rows, places[rows]

    def _values(self, u: Array) -> dict[str, Array]:
        return self.joint.by_name(self.joint.to_physical(u))
