"""The excavation, stage by stage. Deflection y and pressures are positive towards the excavation.

Each stage is solved afresh under its total pressures; it inherits only the deflection at which
each strut was installed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ot_slope.dual import Array, Value, applied, dot, value_of
from ot_slope.inputs.quantity import Values, sample_count
from ot_slope.models.wall.beam import Beam, Condensed
from ot_slope.models.wall.inputs import Strut, WallInputs
from ot_slope.models.wall.pressures import ExcavatedSide, Ground
from ot_slope.models.wall.springs import Solver, Springs

_SHARP = 1e-9  # kN/m: no rounding to speak of


@dataclass(frozen=True)
class Stage:
    """A column per sample; NaN for those that this or an earlier stage leaves no equilibrium."""

    depth: float
    beam: Beam
    unknowns: Value
    retained: Value  # kPa at each of the beam's points
    excavated: Value
    yielded: Array  # where the excavated side gives its full passive pressure
    strut_forces: dict[str, Value]  # kN per strut, of those that act
    strut_reactions: Value  # kN/m
    # The share of its passive resistance that is left against the worst rigid rotation.
    reserve: Value

    @property
    def deflection(self) -> Value:
        """At each node [m]."""
        return self.unknowns[0::2]

    @cached_property
    def internal_forces(self) -> tuple[Value, Value, Value]:
        return self.beam.internal_forces(self.retained - self.excavated, -self.strut_reactions)

    @property
    def max_moment(self) -> Value:
        at_top, at_foot, moment = self.internal_forces
        return self.beam.peak(moment, at_top, at_foot)

    @property
    def max_deflection(self) -> Value:
        slopes = self.unknowns[1::2]
        return self.beam.peak(self.deflection, slopes[:-1], slopes[1:])


class Excavation:
    def __init__(self, inputs: WallInputs) -> None:
        self.inputs = inputs
        bases = np.cumsum([layer.thickness for layer in inputs.layers]).tolist()
        levels = [*inputs.stages, *bases, *(strut.depth for strut in inputs.struts)]
        size = inputs.wall.element_size or _element_size(inputs)
        self.beam = Beam(inputs.wall.length, levels, size)
        self._ground = Ground(inputs, self.beam.depths)
        self._models = [_StageModel(inputs, self.beam, i) for i in range(len(inputs.stages))]
        for model, stage in zip(self._models, self.analyse({}), strict=True):
            model.tune(stage)

    def analyse(self, values: Values) -> list[Stage]:
        count = sample_count(values)
        retained = self._ground.retained(values)
        rigidity = self.inputs.wall.bending_stiffness.at(values)
        stable = np.broadcast_to(value_of(rigidity) > 0, count)
        stages: list[Stage] = []
        for model in self._models:
            y0 = [
                stages[self.inputs.installed_in(strut)].deflection[self.beam.node_at(strut.depth)]
                for strut in model.struts
            ]
            stages.append(model.solve(values, retained, rigidity, y0, stable))
            stable = np.isfinite(value_of(stages[-1].unknowns)[0])
        return stages


def _element_size(inputs: WallInputs) -> float:
    """Small relative to both the wall and its characteristic length in the stiffest layer [m]."""
    subgrade = max(layer.subgrade.mean for layer in inputs.layers)
    characteristic = (4 * inputs.wall.bending_stiffness.mean / subgrade) ** 0.25
    length = inputs.wall.length
    embedment = length - inputs.stages[-1]
    return max(min(length / 24, characteristic / 2.2, embedment / 6), length / 200)


class _StageModel:
    """What all samples share of a stage. Its springs are the soil's, then the struts."""

    def __init__(self, inputs: WallInputs, beam: Beam, number: int) -> None:
        self.beam, self.depth = beam, inputs.stages[number]
        self.struts = [strut for strut in inputs.struts if inputs.installed_in(strut) < number]
        self.above = int(np.sum(beam.depths < self.depth))  # points above the excavation level
        self._ground = Ground(inputs, beam.depths[self.above :])
        nodes = [beam.node_at(strut.depth) for strut in self.struts]
        self._to_nodes = np.eye(len(beam.nodes))[:, nodes]
        shapes = np.vstack([beam.shapes[self.above :], np.eye(len(beam.stiffness))[0::2][nodes]])
        self._condensed = Condensed(beam, [*nodes, *range(self.above // 3, len(beam.nodes))])
        self._solver = Solver(self._condensed.stiffness, shapes[:, self._condensed.kept])
        self._start = np.zeros((len(self._condensed.stiffness), 1))
        self._rounding = np.full((len(shapes), 1), _SHARP)
        # The excavated side resists y < 0 without limit, and struts y > 0. That leaves toe kick-out
        # about the excavation level or the lowest strut, or, with no strut, overturning.
        depths = beam.depths
        other = depths - beam.nodes[max(nodes)] if nodes else depths[-1] - depths
        self._rotations = [(depths - depths[self.above]) * beam.weights, other * beam.weights]

    def tune(self, at_means: Stage) -> None:
        """Start every sample from the means' solution, and round each ground spring's yield by
        how much its excess pressure varies over the length that it stands for."""
        if np.isnan(at_means.unknowns).any():
            return
        beam, side = self.beam, self._ground.excavated({}, self.depth)
        self._start, weights = at_means.unknowns[self._condensed.kept], beam.weights[self.above :]
        deflection = beam.shapes[self.above :] @ at_means.unknowns
        excess = side.at_rest + side.subgrade * deflection - side.passive
        slopes = np.abs(np.diff(excess, axis=0)) / np.diff(beam.depths[self.above :], axis=0)
        # The lesser of the two sides', as one of them may span a change of layer.
        slopes = np.minimum(np.vstack([slopes[:1], slopes]), np.vstack([slopes, slopes[-1:]]))
        self._rounding[: len(weights)] = np.maximum(slopes * weights**2, _SHARP)

    def solve(
        self, values: Values, retained: Value, rigidity: Value, y0: list[Value], stable: Array
    ) -> Stage:
        """`y0` is the deflection [m] at which each strut was installed."""
        beam, count = self.beam, len(stable)
        side = self._ground.excavated(values, self.depth)
        water = _stacked(count, np.zeros((self.above, 1)), side.water)
        springs = self._springs(values, side, y0, count)
        driving = retained - water
        reserve = self._reserve(driving, side.passive)
        load = applied(beam.shapes.T, driving * beam.weights)
        wanted = stable & (value_of(springs.stiffness) > 0).all(axis=0) & (reserve > 0)
        on_kept = applied(self._condensed.spread.T, load)
        kept = self._solver.solve(rigidity, on_kept, springs, wanted, self._start)
        u = self._condensed.whole(kept, load, rigidity)
        deflections = applied(self._solver.shapes, kept)
        (forces, yielded), in_ground = springs.at(deflections), len(beam.depths) - self.above
        earth = forces[:in_ground] / beam.weights[self.above :]
        return Stage(
            self.depth,
            beam,
            u,
            retained,
            water + _stacked(count, np.zeros((self.above, 1)), earth),
            _stacked(count, np.zeros((self.above, 1), dtype=bool), yielded[:in_ground] > 0.5),
            {
                strut.name: forces[in_ground + i] * strut.spacing.at(values)
                for i, strut in enumerate(self.struts)
            },
            applied(self._to_nodes, forces[in_ground:]) if self.struts else 0.0 * u[0::2],
            reserve,
        )

    def _springs(self, values: Values, side: ExcavatedSide, y0: list[Value], count: int) -> Springs:
        weights = self.beam.weights[self.above :]
        stiffnesses = [_stiffness(strut, values) for strut in self.struts]
        initial = [
            strut.preload.at(values) / strut.spacing.at(values) - stiffness * deflection
            for strut, stiffness, deflection in zip(self.struts, stiffnesses, y0, strict=True)
        ]
        return Springs(
            _stacked(count, side.at_rest * weights, *initial),
            _stacked(count, side.subgrade * weights, *stiffnesses),
            _stacked(1, np.full(weights.shape, -np.inf), *[0.0] * len(initial)),
            _stacked(count, side.passive * weights, *[np.inf] * len(initial)),
            self._rounding,
        )

    def _reserve(self, driving: Value, passive: Value) -> Value:
        shares = []
        for rotation in self._rotations:
            resisting = dot(passive, rotation[self.above :])
            scale = np.maximum(np.absolute(resisting), 1e-9)
            shares.append((resisting - dot(driving, rotation)) / scale)
        return np.minimum(shares[0], shares[1])


def _stiffness(strut: Strut, values: Values) -> Value:
    """Per metre of wall [kN/m per m]: half of the strut's length shortens against each wall."""
    if strut.stiffness:
        return strut.stiffness.at(values)
    axial = strut.youngs_modulus.at(values) * strut.area.at(values)
    return 2 * axial / (strut.length.at(values) * strut.spacing.at(values))


def _stacked(count: int, *parts: Value) -> Value:
    """Blocks of rows and single rows, one under another, each with `count` columns."""
    shapes = ((np.shape(part)[0] if np.ndim(part) == 2 else 1, count) for part in parts)
    return np.concatenate(list(map(np.broadcast_to, parts, shapes)))
