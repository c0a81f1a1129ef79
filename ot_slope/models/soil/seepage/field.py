"""The pore pressures of steady seepage in each sample.

With few random inputs they are a cubic interpolation between solutions on a lattice of those, each
solved when it is first needed. That is also smoother than the solutions themselves, whose slope
ripples as a level passes the nodes. Otherwise each sample has a solution of its own.
"""

from collections import OrderedDict
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from threading import Lock
from typing import Any

import numpy as np
from scipy import sparse

from ot_slope.dual import Array, Value, chain, is_dual, value_of
from ot_slope.errors import StudyError
from ot_slope.inputs.quantity import Quantity, Values, sample_count, value_or
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.meshing import Sizes
from ot_slope.models.soil.section.pressures import Blend, locate
from ot_slope.models.soil.seepage.flow import Flow, Solution
from ot_slope.models.soil.slices.kernel import SurfaceKernel
from ot_slope.probability.joint import Joint
from ot_slope.probability.variables import Variables

MAX_INTERPOLATED = 3  # random inputs; the lattice grows as a power of their number
MAX_ELEMENTS = 120_000
_ELEMENTS = 4500  # by default
_STATIONS, _DOWN = 160, 10  # at which the bands' wet shares are found; and points down each
_LOG_STEP = 0.8  # of the lattice, in ln k
_CHECKS, _CHECK_SPREAD = 12, 1.7
_CACHE_BYTES = 2**27
_LEAST = 1e-30  # a permeability that a sample makes negative
_cache_lock = Lock()


@dataclass(frozen=True)
class _Axis:
    """One way in which the solution's inputs vary: by those of these numbers, all together."""

    numbers: list[int]
    step: float


class SeepageField:
    def __init__(self, section: Section, variables: Variables) -> None:
        seepage = section.inputs.seepage
        assert seepage
        self.section, layers = section, section.inputs.layers
        self.flow = Flow(section, _sizes(section))
        self.triangles = self.flow.triangles
        for number, head in enumerate(seepage.heads):
            if number not in self.flow.head_of:
                raise StudyError(f"model.seepage.heads[{head.name}].between: it covers no ground")
        self._quantities = [head.level for head in seepage.heads]
        self._optional = [
            getattr(own, key) for key in ("permeability", "anisotropy") for own in layers
        ]
        self._means = np.array(self._inputs({}), dtype=float)
        if not (solution := self.flow.solve(self._means)):
            raise StudyError(
                "model.seepage: the flow did not settle at the mean values; see that a head "
                "reaches every part of the section, or try another mesh_size"
            )
        self.at_means = solution
        self._axes = self._random_axes(variables)
        self.interpolates = seepage.interpolate and 0 < len(self._axes) <= MAX_INTERPOLATED
        self.is_costly = bool(self._axes) and not self.interpolates
        self.solves = 0  # in this process
        self._cache: OrderedDict[bytes, Array] = OrderedDict()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_cache": OrderedDict()}

    def blend(self, values: Values) -> Blend:
        count, inputs = sample_count(values), self._inputs(values)
        places = [
            (inputs[axis.numbers[0]] - self._means[axis.numbers[0]]) / axis.step * np.ones(count)
            for axis in self._axes
        ]
        if not (places and values):
            return Blend(self._at_means, np.zeros((1, 1)), np.ones((1, 1)))
        return self._interpolated(places) if self.interpolates else self._solved(places)

    @np.errstate(all="ignore")
    def interpolation_error(self, kernels: Iterable[SurfaceKernel], joint: Joint) -> float:
        """The largest share by which it moves a factor of safety, in a few scattered samples."""
        exact, errors = copy(self), [0.0]
        exact.interpolates = False
        values = joint.by_name(joint.to_physical(_CHECK_SPREAD * joint.trial_points(_CHECKS)))
        for kernel in kernels:
            solved = replace(kernel, method=replace(kernel.method, pressures=exact))
            own, theirs = (np.asarray(each(values).factor_of_safety) for each in (kernel, solved))
            errors += (np.abs(own - theirs) / np.maximum(theirs, 1)).tolist()
        return float(np.nanmax(errors))

    def _interpolated(self, places: list[Value]) -> Blend:
        """By Catmull and Rom's cubics, whose slope is continuous."""
        cells = np.nan_to_num(np.floor([value_of(own) for own in places])).clip(-1e4, 1e4).T
        weights: Value = np.ones((len(cells), 1))
        for own, cell in zip(places, cells.T, strict=True):
            t = (own - cell)[:, None]
            four = [0, 1, 0, 0] + t * (
                [-0.5, 0, 0.5, 0] + t * ([1, -2.5, 2, -0.5] + t * np.array([-0.5, 1.5, -1.5, 0.5]))
            )
            weights = (weights[:, :, None] * four[:, None, :]).reshape(len(cells), -1)
        keys = cells @ 3e4 ** np.arange(len(places))
        _, firsts, cell_of = np.unique(keys, return_index=True, return_inverse=True)
        around = cells[firsts, None] + list(product(range(-1, 3), repeat=len(places)))
        nodes, rows = np.unique(around.reshape(-1, len(places)), axis=0, return_inverse=True)
        snapshots = np.vstack([self._snapshots(node + 0.0, False) for node in nodes])
        return Blend(snapshots, rows.reshape(len(firsts), -1)[cell_of], weights)

    def _solved(self, places: list[Value]) -> Blend:
        """For a gradient each solution's derivatives follow it, with weights that are zero but
        for their own derivatives."""
        points, dual = np.array([value_of(own) for own in places]).T, any(map(is_dual, places))
        snapshots = np.vstack([self._snapshots(point, dual) for point in points])
        rows = np.arange(len(snapshots)).reshape(len(points), -1)
        terms = np.eye(rows.shape[1])
        pairs = ((term, own[:, None]) for term, own in zip(terms[1:], places, strict=False))
        return Blend(snapshots, rows, chain(np.tile(terms[0], (len(points), 1)), pairs))

    def _snapshots(self, point: Array, with_slopes: bool) -> Array:
        """At that many steps along each axis; NaN if the flow does not settle."""
        key = point.tobytes() + bytes(with_slopes)
        if (found := self._cache.get(key)) is None:
            inputs, asked = (
                self._means + point @ self._directions,
                self._directions[: len(point) * with_slopes],
            )
            solution = self.flow.solve(inputs, self.at_means, asked) or self.flow.solve(
                inputs, None, asked
            )
            missing = np.full((1 + len(asked), self._at_means.shape[1]), np.nan)
            found = self._snapshots_of(solution) if solution else missing
            self.solves += 1
        with _cache_lock:
            self._cache[key] = found
            self._cache.move_to_end(key)
            while len(self._cache) * found.nbytes > _CACHE_BYTES:
                self._cache.popitem(last=False)
        return found

    def _snapshots_of(self, solution: Solution) -> Array:
        """Its own, and then those of its slopes."""

        def snapshot(w: Array) -> Array:
            heads = self.flow.pressure_heads(w, solution.states)
            if not any(layer.saturated_unit_weight for layer in self.section.inputs.layers):
                return heads
            down = (self._down_the_bands @ heads).reshape(-1, _DOWN)
            wet = np.where(down.real > 0, down, 0)
            apart = np.diff(down)
            level = np.abs(apart.real) < 1e-9
            shares = np.where(level, down[:, 1:].real > 0, np.diff(wet) / np.where(level, 1, apart))
            return np.append(heads, shares.mean(axis=1))

        slopes = [snapshot(solution.w + 1e-30j * own).imag * 1e30 for own in solution.slopes]
        return np.array([snapshot(solution.w), *slopes])

    @cached_property
    def _at_means(self) -> Array:
        return self._snapshots_of(self.at_means)

    @cached_property
    def _directions(self) -> Array:
        """A row for one step along each axis."""
        return np.array([np.isin(range(len(self._means)), a.numbers) * a.step for a in self._axes])

    @cached_property
    def _down_the_bands(self) -> sparse.csr_array:
        """From the nodes to points: by band, by station across the section, and downwards."""
        strata, ground = self.section.strata, self.section.ground
        x = np.linspace(ground.x[0], ground.x[-1], _STATIONS)
        tops = [strata.height(top, x, strata.strip_of(x)) for top in strata.tops]
        y = np.linspace(tops, [*tops[1:], 0 * x + self.section.base], _DOWN, axis=-1)
        return locate(self.triangles, np.broadcast_to(x[:, None], y.shape).ravel(), y.ravel())

    def _inputs(self, values: Values) -> list[Value]:
        """As `Flow` takes them. Only the ratios of k move the pressures."""
        logs = [np.log(np.maximum(value_or(own, values, 1.0), _LEAST)) for own in self._optional]
        count = len(logs) // 2
        ratios = [own - logs[self._reference] for own in logs[:count]]
        return [*(own.at(values) for own in self._quantities), *ratios, *logs[count:]]

    @cached_property
    def _reference(self) -> int:
        """The layer whose k counts as 1: a fixed one, if there is any."""
        layers = self.section.inputs.layers
        fixed = (
            i for i, own in enumerate(layers) if own.permeability and not own.permeability.variables
        )
        return next(fixed, 0)

    @property
    def unit_permeability(self) -> float:
        """The k [m/s] that counts as 1 at the means."""
        return value_or(self._optional[self._reference], {})

    def _random_axes(self, variables: Variables) -> list[_Axis]:
        """Inputs that are one variable share an axis."""
        heads, layers = len(self._quantities), len(self.section.inputs.layers)
        unit = self._optional[self._reference]
        groups: dict[tuple[int, Any], list[int]] = {}
        for number, own in enumerate([*self._quantities, *self._optional]):
            kind, source = int(np.digitize(number, [heads, heads + layers])), _source(own)
            if source != (_source(unit) if kind == 1 else None):
                groups.setdefault((kind, source), []).append(number)
        height, axes = self.section.ground.y.max() - self.section.base, []
        for (kind, _), numbers in groups.items():
            marginal = None if kind else variables.marginal_of(self._quantities[numbers[0]])
            wanted = (marginal.sd if marginal else 0.0) * (0.5 if len(groups) == 1 else 1.0)
            level = float(np.clip(wanted, height / 50, height / 12))
            axes.append(_Axis(numbers, _LOG_STEP if kind else level))
        return axes


def _source(quantity: Quantity | None) -> Any:
    """The same for two that vary alike; None for a fixed one."""
    return (quantity.variable or id(quantity)) if quantity and quantity.variables else None


def _sizes(section: Section) -> Sizes:
    seepage = section.inputs.seepage
    assert seepage
    ends = np.ravel([head.between for head in seepage.heads])
    depth = float(section.ground.y.max() - section.base)

    def sizes(size: float) -> Sizes:
        return Sizes(section, size, np.empty((0, 2)), ends, depth, MAX_ELEMENTS)

    size = depth / 20
    for _ in range(2):
        size *= np.sqrt(sizes(size).elements() / _ELEMENTS)
    return sizes(seepage.mesh_size or float(size))
