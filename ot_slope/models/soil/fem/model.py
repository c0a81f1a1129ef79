"""A limit state for each point and each surface of a finite element model."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ot_slope.dual import Dual, Value, value_of
from ot_slope.models.capabilities import (
    CountsItsWork,
    Export,
    FigureData,
    HasExports,
    Results,
    Scope,
)
from ot_slope.models.model import FailureMode
from ot_slope.models.soil.fem import figure_data
from ot_slope.models.soil.fem.bedding_doubts import (
    of_legs_off_the_dip,
    of_scattered_dip,
    of_weaker_plane,
)
from ot_slope.models.soil.fem.bedding_planes import bedding_planes
from ot_slope.models.soil.fem.body import Body
from ot_slope.models.soil.fem.checks import input_warnings, locking_warnings
from ot_slope.models.soil.fem.full_solve import AtMeans
from ot_slope.models.soil.fem.inputs import FemInputs, FemSurface
from ot_slope.models.soil.fem.limit_states import AtPoint, StressCheck
from ot_slope.models.soil.fem.mesh import Mesh
from ot_slope.models.soil.fem.on_stresses import OnStresses
from ot_slope.models.soil.fem.result_fields import Fields
from ot_slope.models.soil.fem.sample_solver import SampleSolver, many_full_solves
from ot_slope.models.soil.fem.strain_fields import StrainFields
from ot_slope.models.soil.fem.surfaces import found_on
from ot_slope.models.soil.fem.vtu import as_vtu
from ot_slope.models.soil.figures.section_data import section_data
from ot_slope.models.soil.search.critical import Found
from ot_slope.models.soil.section.checks import refuse
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.meshing import Sizes, default_size, triangulate
from ot_slope.models.soil.with_surfaces import ModelWithSurfaces
from ot_slope.probability.first_order import first_order_sd
from ot_slope.probability.limit_state import Kernel
from ot_slope.probability.shared_analysis import SharedAnalysis

_BATCH, _BLOCK = 128, 2048
_LEFT_OUT = (
    "crack", "anchors", "piles", "line_loads", "seepage", "drawdown", "water.grid", "water.sloping",
    "layers.piezometric", "surfaces.composite",
)  # fmt: skip
_QUICK_ELEMENTS = 10_000
_BEDDING = "It does not cover all sliding on the bedding: see the warning."
_LOCAL = "A point's Pf is that of local overstress, not of collapse."


class Fem(ModelWithSurfaces[FemInputs], HasExports, CountsItsWork):
    field_keys = ("cohesion", "friction", "su")
    table = FemInputs

    def prepare(self) -> None:
        refuse(self.inputs, _LEFT_OUT, ("mohr-coulomb", "undrained"), "an elastic continuum")
        super().prepare()
        inputs = self.inputs
        self.warnings += input_warnings(inputs, self.section)
        quadratic = inputs.element == "quadratic"
        self.mesh_size = inputs.mesh_size or default_size(self.section, quadratic)
        mesh = Mesh(
            *triangulate(Sizes.for_stress(self.section, self.mesh_size), "model.mesh_size"),
            quadratic,
        )
        self.body = Body(self.section, inputs.layers, mesh)
        self.warnings += locking_warnings(self.body)
        self.means = AtMeans(self.body, self.variables.means)
        self.strains = StrainFields(self.means, self.joint)
        found = {each.name: self._find(each) for each in inputs.surfaces}
        self.slip_surfaces = {name: own.slip for name, (_, _, own) in found.items()}
        self.checks: dict[str, StressCheck] = {
            name: stresses.check_of(own.slip.section, own.slip.surface)
            for name, (_, stresses, own) in found.items()
        }
        for point in inputs.points:
            self.checks[point.name] = AtPoint(self.body, point.at, point.mode, inputs.bedding)
        self._solvers: list[SampleSolver] = []
        self._kernels: dict[str, Kernel] = {}
        for mirrored in (False, True):
            checks = {n: c for n, c in self.checks.items() if self._shaken_right(n) == mirrored}
            if checks:
                self._solvers.append(SampleSolver(self.means, checks, mirrored, self.joint))
                shared = SharedAnalysis(self._solvers[-1], _BATCH)
                self._kernels |= {name: shared.kernel(name) for name in checks}
        for name, own in found.items():
            self._add(*own, self._kernels[name])
        self.warnings += (doubts := self._bedding_doubts())
        self._doubt = _BEDDING * bool(doubts)

    def failure_modes(self) -> dict[str, FailureMode]:
        modes = super().failure_modes()
        block = min([_BLOCK, *(mode.block_size or _BLOCK for mode in modes.values())])
        modes |= {p.name: FailureMode(self._kernels[p.name], "kPa") for p in self.inputs.points}
        return {name: replace(mode, block_size=block) for name, mode in modes.items()}

    def scope_of(self, name: str) -> Scope:
        if not self._is_point(name):
            return replace(super().scope_of(name), doubt=self._doubt)
        role: Any = "local" if self.surfaces else "ultimate"
        return Scope(role, None, _LOCAL, _LOCAL, beside=_LOCAL)

    def run_warnings(self) -> list[str]:
        return many_full_solves(self.counts)

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        bedding = self.inputs.bedding
        scene = section_data(self.section) | {"dip": bedding and bedding.dip.mean}
        figures = self._mechanism_figures(results)
        figures += figure_data.margin_maps(
            self.body, self.fields, scene, self.joint.dimension > 0, self.inputs.points
        )
        found = {n: s.respond(self.joint.means[None]) for n, s in self.limit_states.items()}
        factors = {n: None if r.load is None else r.first_factor for n, r in found.items()}
        mesh = figure_data.meshed_section(self.body, self.inputs, self._found, factors, scene)
        figures = [mesh, *figures]
        if detailed:
            figures += figure_data.paired_contours(self.strains, self.slip_kernels, factors, scene)
        figures += figure_data.along_bedding(self.planes)
        # Each sample is shown with its factor of safety, and a tension margin has none.
        names = [name for name in self.limit_states if not self._is_point(name)]
        names = names or [p.name for p in self.inputs.points if p.mode != "tension"]
        if detailed and names and self._affords_a_basis():
            figures += self._sample_figures(results, names)
        return figures

    def affords_more_samples(self) -> bool:
        return self._affords_a_basis() and not any(s.each_sample for s in self.surfaces.values())

    def exports(self) -> list[Export]:
        return [Export("fields", ".vtu", lambda note: as_vtu(self.fields, note), "vtu")]

    def details_of(self, name: str) -> dict[str, Any]:
        if not self._is_point(name):
            return super().details_of(name)
        check, body, mirrored = self.checks[name], self.body, self._shaken_right(name)
        values = self.joint.by_name(Dual.seed(self.joint.means[None]))
        stress = check.soil.stress(self.means.strains(check.places, values, mirrored), values)
        stress = stress.total(body.pore_pressure(np.hstack([check.soil.x, check.soil.y]), values))
        shapes = body.mesh.shapes(check.places)
        return {
            "stress": {key: self._moments(getattr(stress, key)) for key in ("xx", "yy", "xy")},
            "displacement": {
                key: self._moments(self.means.observed(shapes @ along, values, mirrored))
                for key, along in (("x", body.along_x), ("y", body.along_y))
            },
        }

    def details(self, results: Results) -> dict[str, Any]:
        mesh, fields = self.body.mesh, self.fields
        sizes = {"size": self.mesh_size, "elements": len(mesh.elements), "nodes": len(mesh.nodes)}
        areas = {margin: mesh.areas[fields.mean(margin) < 0].sum() for margin in fields.margins}
        details: dict[str, Any] = {"mesh": sizes, "overstressed_area": areas}
        if reports := [report for each in self._solvers if (report := each.report(self.counts))]:
            details["reduced_basis"] = {
                key: combine(report[key] for report in reports)
                for key, combine in (("size", max), ("error", max), ("full_solves", sum))
            }
        if self.planes:
            details["planes"] = self.planes
        return details | super().details(results)

    @cached_property
    def planes(self) -> dict[str, Any] | None:
        bedding = self.inputs.bedding
        return bedding_planes(self.strains, bedding, self.joint) if bedding else None

    @cached_property
    def fields(self) -> Fields:
        return Fields(self.means, self.joint, self.inputs.bedding, self._shaken_right())

    def _shaken_right(self, name: str | None = None) -> bool:
        """The seismic force follows a surface's slide; elsewhere it points to the lower side."""
        if name in self.slip_surfaces and self.body.is_shaken:
            return self.slip_surfaces[name].section.mirrored
        return bool(self.section.ground.y[0] > self.section.ground.y[-1])

    def _is_point(self, name: str) -> bool:
        return isinstance(self.checks.get(name), AtPoint)

    def _names_taken(self) -> list[str]:
        return super()._names_taken() + [point.name for point in self.inputs.points]

    def _affords_a_basis(self) -> bool:
        """On a fine mesh, not if the reduced basis would have to be built for a figure alone."""
        small = len(self.body.mesh.elements) <= _QUICK_ELEMENTS
        return small or all(solver.report(self.counts) for solver in self._solvers)

    def _find(self, entry: FemSurface) -> tuple[Surface, OnStresses, Found]:
        bedding = None if entry.bedding is False else self.inputs.bedding
        stresses = OnStresses(self.strains, bedding, bool(entry.bedding))
        surface, found = found_on(stresses, entry, self.mesh_size, self.joint, self.analysis.margin)
        self.warnings += found.warnings
        if bedding and entry.search == "polyline" and not entry.bedding:
            self.warnings += of_legs_off_the_dip(entry.name, found.slip, bedding.dip.mean)
        return surface, replace(stresses, own=found.slip.surface), found

    def _bedding_doubts(self) -> list[str]:
        if not self.surfaces:
            return []
        inputs, planes = self.inputs, self.planes
        doubts = of_weaker_plane(inputs, planes, self.slip_kernels, self.joint) if planes else []
        return doubts + of_scattered_dip(inputs, self.variables)

    def _moments(self, value: Value) -> dict[str, float]:
        return {"mean": value_of(value).item(), "sd": first_order_sd(value, self.joint).item()}


MODEL = Fem
