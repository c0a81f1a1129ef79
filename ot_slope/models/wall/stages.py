"""The excavation, stage by stage: from a study's inputs to the compiled analysis, and back."""

from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array, Dual, Value, is_dual, value_of
from ot_slope.inputs.quantity import Values, sample_count
from ot_slope.models.wall import analysis, arrays
from ot_slope.models.wall.arrays import Mesh, Sample, Scratch, Staging, State
from ot_slope.models.wall.beam import mesh_of, node_at
from ot_slope.models.wall.checks import arc
from ot_slope.models.wall.inputs import Strut, WallInputs
from ot_slope.models.wall.pressures import soil_of

_SHARP = 1e-9  # kPa: no rounding to speak of
_STEP = 1e-30  # imaginary
_CHECKS = {"embedment": arrays.EMBEDMENT, "heave": arrays.HEAVE, "piping": arrays.PIPING}


@dataclass(frozen=True)
class Stage:
    """Each figure is by sample; `analysis.analyse` says what they are without an equilibrium."""

    depth: float
    reserve: Value
    max_moment: Value
    max_deflection: Value
    strut_forces: dict[str, Value]  # kN per strut, of those that act
    checks: dict[str, tuple[Value, Value]]  # R and S
    pivot: Value  # the depth about which the check of embedment turns the wall
    # If asked for: by sample, and then as in a `State`.
    faces: Value = None
    at_nodes: Value = None


class Excavation:
    def __init__(self, inputs: WallInputs) -> None:
        self.inputs, length = inputs, inputs.wall.length
        tops = np.cumsum([0.0, *(layer.thickness for layer in inputs.layers[:-1])])
        levels = [*inputs.stages, *(strut.depth for strut in inputs.struts)]
        self.mesh = mesh_of(length, tops, levels, inputs.wall.element_size or _element_size(inputs))
        self._staging = _staging(inputs, self.mesh)
        self._tune()

    def analyse(self, values: Values, in_full: bool = False) -> list[Stage]:
        """`in_full` keeps the pressures and the internal forces."""
        inputs, table = self.inputs, self._table(values)
        parts = self._run(value_of(table), in_full)
        if is_dual(table):
            parts = self._with_derivatives(table, parts, in_full)
        found, profiles = parts[0].T, parts[1::2]
        return [
            Stage(
                depth,
                found[arrays.RESERVE, i],
                found[arrays.MAX_MOMENT, i],
                found[arrays.MAX_DEFLECTION, i],
                {
                    strut.name: found[arrays.FORCES + number, i] * strut.spacing.at(values)
                    for number, strut in enumerate(inputs.struts)
                    if inputs.installed_in(strut) < i
                },
                {
                    name: (found[_CHECKS[name], i], found[_CHECKS[name] + 1, i])
                    for name in inputs.checks
                },
                found[arrays.PIVOT, i],
                *(part[:, i + 1] for part in profiles),
            )
            for i, depth in enumerate(inputs.stages)
        ]

    def _table(self, values: Values) -> Value:
        """A row for each sample, with all the columns of a `Sample`."""
        inputs, water, count = self.inputs, self.inputs.water, sample_count(values)
        columns = [inputs.surcharge.at(values), inputs.wall.bending_stiffness.at(values)]
        columns += [water.depth.at(values), water.unit_weight.at(values)] if water else [0.0, 0.0]
        columns += [column for layer in inputs.layers for column in soil_of(layer, values)]
        for strut in inputs.struts:
            columns += [
                _stiffness(strut, values),
                strut.preload.at(values) / strut.spacing.at(values),
            ]
        return np.concatenate([np.broadcast_to(column, (1, count)) for column in columns]).T

    def _run(self, table: Array, in_full: bool) -> list[Array]:
        """The figures by sample and stage; `in_full`, each part of the `State` too."""
        mesh, count, kind = self.mesh, len(table), table.dtype
        stages, points, nodes = len(self._staging.levels), len(mesh.depths), len(mesh.nodes)
        layers, struts = len(mesh.tops), len(self.inputs.struts)
        parts = np.split(table, [4, 4 + arrays.PER_LAYER * layers], axis=1)
        shapes = (4,), (layers, arrays.PER_LAYER), (struts, 2)
        samples = Sample(
            *(np.array(p.reshape(count, *s), order="C") for p, s in zip(parts, shapes, strict=True))
        )
        rows = (2, arrays.PER_FACE, points), (points,), (arrays.PER_NODE, nodes)
        state = State(*(np.zeros((count if in_full else 1, stages, *own), kind) for own in rows))
        scratch = Scratch(
            np.empty((2, points), kind), np.zeros((3, nodes, 2), kind), np.zeros((nodes, 11))
        )
        found = np.zeros((count, stages - 1, arrays.FORCES + struts), kind)
        analysis.analyse(mesh, self._staging, samples, state, scratch, found)
        return [found, *state] if in_full else [found]

    def _with_derivatives(self, table: Dual, parts: list[Array], in_full: bool) -> list[Value]:
        """By a run on complex numbers for each variable that the analysis depends on."""
        used = table.tangent.any(axis=(0, 1))
        slopes = np.moveaxis(table.tangent[..., used], -1, 0)
        moved = self._run((table.value + 1j * _STEP * slopes).reshape(-1, table.shape[1]), in_full)
        found = []
        for part, own in zip(parts, moved, strict=True):
            tangent = np.zeros((*part.shape, table.tangent.shape[-1]))
            tangent[..., used] = np.moveaxis(own.imag.reshape(-1, *part.shape), 0, -1) / _STEP
            found.append(Dual(part, tangent))
        return found

    @np.errstate(all="ignore")
    def _tune(self) -> None:
        """Start every sample from the means' solution, and round each spring's yield by how much
        its excess pressure varies over the length that it stands for."""
        mesh, staging, table = self.mesh, self._staging, self._table({})
        found, faces, moved, at_nodes = (part[0] for part in self._run(table, in_full=True))
        if not (np.isfinite(found).all() and (found[:, arrays.RESERVE] > 0).all()):
            return
        unknowns = at_nodes[:, : arrays.SLOPE + 1]
        staging.start[1:] = np.diff(unknowns, axis=0) if staging.both_sides else unknowns[1:]
        subgrade = np.take([layer.subgrade.mean for layer in self.inputs.layers], mesh.layer_of)
        for stage, first in enumerate(staging.first_buried):
            for side, sign, own in (
                (arrays.RETAINED, -1, np.s_[:]),
                (arrays.EXCAVATED, 1, np.s_[first:]),
            ):
                face = faces[stage, side, :, own]
                trial = face[arrays.UNMOVED] + sign * (subgrade * moved[stage])[own]
                over, under = trial - face[arrays.MOST], face[arrays.LEAST] - trial
                by_most, by_least = (
                    _steepness(excess, mesh.depths[own]) for excess in (over, under)
                )
                steepness = np.where(staging.both_sides & (under > over), by_least, by_most)
                staging.rounding[stage, side, own] = np.maximum(
                    steepness * mesh.weights[own], _SHARP
                )


def _staging(inputs: WallInputs, mesh: Mesh) -> Staging:
    levels = np.array([0.0, *inputs.stages])
    nodes = np.array([node_at(mesh, strut.depth) for strut in inputs.struts], dtype=np.intp)
    installed = np.array([inputs.installed_in(strut) + 1 for strut in inputs.struts], dtype=np.intp)
    acting = np.where(installed < np.arange(len(levels))[:, None], mesh.nodes[nodes], np.nan)
    held = np.column_stack(
        [end.reduce(acting, axis=1, initial=np.nan) for end in (np.fmin, np.fmax)]
    )
    centres = np.fmin(held[:, 1], levels)
    return Staging(
        levels,
        np.searchsorted(mesh.depths, levels),
        nodes,
        installed,
        held,
        np.array([arc(mesh, *circle) for circle in zip(levels, centres, strict=True)], order="C"),
        np.full((len(levels), 2, len(mesh.depths)), _SHARP),
        np.zeros((len(levels), 2, len(mesh.nodes))),
        inputs.springs == "both-sides",
        bool(inputs.checks),
    )


def _element_size(inputs: WallInputs) -> float:
    """Small relative to both the wall and its characteristic length in the stiffest layer [m]."""
    subgrade = max(layer.subgrade.mean for layer in inputs.layers)
    characteristic = (4 * inputs.wall.bending_stiffness.mean / subgrade) ** 0.25
    length = inputs.wall.length
    embedment = length - inputs.stages[-1]
    return max(min(length / 24, characteristic / 2.2, embedment / 6), length / 200)


def _steepness(values: Array, depths: Array) -> Array:
    """At each depth the lesser of the two sides', as one of them may span a change of layer."""
    slopes = np.abs(np.diff(values)) / np.diff(depths)
    return np.minimum(np.append(slopes[:1], slopes), np.append(slopes, slopes[-1:]))


def _stiffness(strut: Strut, values: Values) -> Value:
    """Per metre of wall [kN/m per m]: half of the strut's length shortens against each wall."""
    if strut.stiffness:
        return strut.stiffness.at(values)
    axial = strut.youngs_modulus.at(values) * strut.area.at(values)
    return 2 * axial / (strut.length.at(values) * strut.spacing.at(values))
