"""The excavation, stage by stage. Deflection y and pressures are positive towards the excavation.

Each stage is solved afresh under its total pressures; it inherits only the deflection at which
each strut was placed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ot_slope.dual import Array, Value, applied, dot, value_of
from ot_slope.inputs.quantity import Values, sample_count
from ot_slope.models.wall.beam import Beam, Condensed
from ot_slope.models.wall.inputs import Strut, WallInputs
from ot_slope.models.wall.pressures import Front, Ground
from ot_slope.models.wall.springs import Solver, Springs

_SHARP = 1e-9  # kN/m: no rounding to speak of


@dataclass(frozen=True)
class Stage:
    """A column per sample; NaN for those that this or an earlier stage leaves no equilibrium."""

    depth: float
    beam: Beam
    unknowns: Value
    behind: Value  # kPa at each of the beam's points
    in_front: Value
    yielded: Array  # where the ground in front gives its whole passive pressure
    strut_forces: dict[str, Value]  # kN per strut, of those that act
    held_at_nodes: Value  # kN/m
    # The share of its passive resistance that is left against the worst rigid rotation.
    reserve: Value

    @property
    def deflection(self) -> Value:
        """At each node [m]."""
        return self.unknowns[0::2]

    @cached_property
    def internal_forces(self) -> tuple[Value, Value, Value]:
        return self.beam.internal_forces(self.behind - self.in_front, -self.held_at_nodes)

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
        feet = np.cumsum([layer.thickness for layer in inputs.layers]).tolist()
        levels = [*inputs.stages, *feet, *(strut.depth for strut in inputs.struts)]
        size = inputs.wall.element_size or _element_size(inputs)
        self.beam = Beam(inputs.wall.length, levels, size)
        self._ground = Ground(inputs, self.beam.depths)
        self._plans = [_Plan(inputs, self.beam, number) for number in range(len(inputs.stages))]
        for plan, stage in zip(self._plans, self.dig({}), strict=True):
            plan.tune(stage)

    def dig(self, values: Values) -> list[Stage]:
        count = sample_count(values)
        behind, rigidity = (
            self._ground.behind(values),
            self.inputs.wall.bending_stiffness.at(values),
        )
        standing = np.broadcast_to(value_of(rigidity) > 0, count)
        stages: list[Stage] = []
        for plan in self._plans:
            placed_at = [
                stages[self.inputs.placed_in(strut)].deflection[self.beam.node_at(strut.depth)]
                for strut in plan.struts
            ]
            stages.append(plan.solve(values, behind, rigidity, placed_at, standing))
            standing = np.isfinite(value_of(stages[-1].unknowns)[0])
        return stages


def _element_size(inputs: WallInputs) -> float:
    """Short beside both the wall and its characteristic length in the stiffest layer [m]."""
    subgrade = max(layer.subgrade.mean for layer in inputs.layers)
    characteristic = (4 * inputs.wall.bending_stiffness.mean / subgrade) ** 0.25
    length = inputs.wall.length
    return max(
        min(length / 24, characteristic / 2.2, (length - inputs.stages[-1]) / 6), length / 200
    )


class _Plan:
    """What a stage is for every sample: its springs are the ground in front, then its struts."""

    def __init__(self, inputs: WallInputs, beam: Beam, number: int) -> None:
        self.beam, self.depth = beam, inputs.stages[number]
        self.struts = [strut for strut in inputs.struts if inputs.placed_in(strut) < number]
        self.dug = int(np.sum(beam.depths < self.depth))  # points above the dig level
        self._ground = Ground(inputs, beam.depths[self.dug :])
        nodes = [beam.node_at(strut.depth) for strut in self.struts]
        self._to_nodes = np.eye(len(beam.nodes))[:, nodes]
        shapes = np.vstack([beam.shapes[self.dug :], np.eye(len(beam.stiffness))[0::2][nodes]])
        self._condensed = Condensed(beam, [*nodes, *range(self.dug // 3, len(beam.nodes))])
        self._solver = Solver.of(self._condensed.stiffness, shapes[:, self._condensed.kept])
        self._start = np.zeros((len(self._condensed.stiffness), 1))
        self._rounding = np.full((len(shapes), 1), _SHARP)
        # The ground in front resists y < 0 without limit, and struts y > 0. That leaves the toe
        # kicking out about the dig level or the lowest strut, or, with no strut, toppling.
        depths = beam.depths
        other = depths - beam.nodes[max(nodes)] if nodes else depths[-1] - depths
        self._rotations = [(depths - depths[self.dug]) * beam.weights, other * beam.weights]

    def tune(self, at_means: Stage) -> None:
        """Start every sample from the means' solution, and round each ground spring's yield by
        how much its excess pressure varies over the length that it stands for."""
        if np.isnan(at_means.unknowns).any():
            return
        beam, front = self.beam, self._ground.in_front({}, self.depth)
        self._start, weights = at_means.unknowns[self._condensed.kept], beam.weights[self.dug :]
        deflection = beam.shapes[self.dug :] @ at_means.unknowns
        excess = front.at_rest + front.subgrade * deflection - front.passive
        slopes = np.abs(np.diff(excess, axis=0)) / np.diff(beam.depths[self.dug :], axis=0)
        # The lesser of the two sides', as one of them may span a change of layer.
        slopes = np.minimum(np.vstack([slopes[:1], slopes]), np.vstack([slopes, slopes[-1:]]))
        self._rounding[: len(weights)] = np.maximum(slopes * weights**2, _SHARP)

    def solve(
        self,
        values: Values,
        behind: Value,
        rigidity: Value,
        placed_at: list[Value],
        standing: Array,
    ) -> Stage:
        beam, count = self.beam, len(standing)
        front = self._ground.in_front(values, self.depth)
        water = _stacked(count, np.zeros((self.dug, 1)), front.water)
        springs = self._springs(values, front, placed_at, count)
        pushing = behind - water
        reserve = self._reserve(pushing, front.passive)
        load = applied(beam.shapes.T, pushing * beam.weights)
        wanted = standing & (value_of(springs.stiffness) > 0).all(axis=0) & (reserve > 0)
        on_kept = applied(self._condensed.spread.T, load)
        kept = self._solver.solve(rigidity, on_kept, springs, wanted, self._start)
        u = self._condensed.whole(kept, load, rigidity)
        deflections = applied(self._solver.shapes, kept)
        (forces, lost), in_ground = springs.at(deflections), len(beam.depths) - self.dug
        earth = forces[:in_ground] / beam.weights[self.dug :]
        yielded = lost[:in_ground] > 0.5
        return Stage(
            self.depth,
            beam,
            u,
            behind,
            water + _stacked(count, np.zeros((self.dug, 1)), earth),
            _stacked(count, np.zeros((self.dug, 1), dtype=bool), yielded),
            {
                strut.name: forces[in_ground + i] * strut.spacing.at(values)
                for i, strut in enumerate(self.struts)
            },
            applied(self._to_nodes, forces[in_ground:]) if self.struts else 0.0 * u[0::2],
            reserve,
        )

    def _springs(self, values: Values, front: Front, placed_at: list[Value], count: int) -> Springs:
        weights = self.beam.weights[self.dug :]
        stiffnesses = [_stiffness(strut, values) for strut in self.struts]
        initial = [
            strut.preload.at(values) / strut.spacing.at(values) - stiffness * deflection
            for strut, stiffness, deflection in zip(
                self.struts, stiffnesses, placed_at, strict=True
            )
        ]
        return Springs(
            _stacked(count, front.at_rest * weights, *initial),
            _stacked(count, front.subgrade * weights, *stiffnesses),
            _stacked(1, np.full(weights.shape, -np.inf), *[0.0] * len(initial)),
            _stacked(count, front.passive * weights, *[np.inf] * len(initial)),
            self._rounding,
        )

    def _reserve(self, pushing: Value, passive: Value) -> Value:
        shares = []
        for rotation in self._rotations:
            resisting = dot(passive, rotation[self.dug :])
            scale = np.maximum(np.absolute(resisting), 1e-9)
            shares.append((resisting - dot(pushing, rotation)) / scale)
        return np.minimum(shares[0], shares[1])


def _stiffness(strut: Strut, values: Values) -> Value:
    """Per metre of wall [kN/m per m]: half of the strut's length shortens against each wall."""
    if strut.stiffness:
        return strut.stiffness.at(values)
    axial = strut.youngs_modulus.at(values) * strut.area.at(values)
    return 2 * axial / (strut.length.at(values) * strut.spacing.at(values))


def _stacked(count: int, *parts: Value) -> Value:
    """Blocks of rows and single rows, one under another, each with `count` columns."""
    rows = (np.shape(part)[0] if np.ndim(part) == 2 else 1 for part in parts)
    return np.concatenate(
        [np.broadcast_to(p, (n, count)) for p, n in zip(parts, rows, strict=True)]
    )
