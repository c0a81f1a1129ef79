"""A limit state for each point and each surface of a finite element model."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ot_slope.dual import Dual, Value, value_of
from ot_slope.errors import StudyError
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
from ot_slope.models.soil.fem.bedding_planes import bedding_planes
from ot_slope.models.soil.fem.body import Body
from ot_slope.models.soil.fem.full_solve import AtMeans
from ot_slope.models.soil.fem.inputs import FemInputs
from ot_slope.models.soil.fem.limit_states import (
    PIECES,
    AlongSurface,
    AtPoint,
    OnMeanStresses,
    StressCheck,
)
from ot_slope.models.soil.fem.mesh import Mesh
from ot_slope.models.soil.fem.meshing import default_size, triangulate
from ot_slope.models.soil.fem.objectives import factor_objective, index_objective
from ot_slope.models.soil.fem.result_fields import Fields
from ot_slope.models.soil.fem.sample_solver import SampleSolver
from ot_slope.models.soil.fem.vtu import as_vtu
from ot_slope.models.soil.figures.samples_data import Samples, likeliest, realisations
from ot_slope.models.soil.figures.section_data import section_data
from ot_slope.models.soil.model import ON_CRITICAL, ON_SPECIFIED, SoilModel
from ot_slope.models.soil.search import critical
from ot_slope.models.soil.search.objectives import Objective, WithRough
from ot_slope.models.soil.section.inputs import Surface, at
from ot_slope.probability.first_order import first_order_sd
from ot_slope.probability.shared_analysis import SharedAnalysis

_BATCH, _BLOCK = 128, 2048
_LOCKS_ABOVE = 0.45  # Poisson's ratio
_QUICK_ELEMENTS = 10_000
_NOTABLE_TENSION = 0.01  # of a surface's resistance


class Fem(SoilModel[FemInputs], HasExports, CountsItsWork):
    field_keys = ("cohesion", "friction")
    table = FemInputs

    def prepare(self) -> None:
        super().prepare()
        inputs = self.inputs
        self._check_points()
        quadratic = inputs.element == "quadratic"
        self.mesh_size = inputs.mesh_size or default_size(self.section, quadratic)
        mesh = Mesh(*triangulate(self.section, self.mesh_size), quadratic)
        self.body = Body(self.section, inputs.layers, mesh)
        self._check_locking()
        self.means = AtMeans(self.body, self.variables.means)
        self._found = {each.name: self._find(each) for each in inputs.surfaces}
        self.slip_surfaces = {name: found.slip for name, found in self._found.items()}
        self.checks: dict[str, StressCheck] = {
            name: AlongSurface(self.body, slip.section, slip.surface)
            for name, slip in self.slip_surfaces.items()
        }
        for point in inputs.points:
            self.checks[point.name] = AtPoint(self.body, point.at, point.mode, inputs.bedding)
        self._solvers: list[SampleSolver] = []
        self._shared: dict[str, SharedAnalysis] = {}
        for mirrored in (False, True):
            checks = {n: c for n, c in self.checks.items() if self._shaken_right(n) == mirrored}
            if checks:
                self._solvers.append(SampleSolver(self.means, checks, mirrored, self.joint))
                self._shared |= dict.fromkeys(checks, SharedAnalysis(self._solvers[-1], _BATCH))

    def failure_modes(self) -> dict[str, FailureMode]:
        units = {name: "kN/m" if name in self.slip_surfaces else "kPa" for name in self.checks}
        return {n: FailureMode(self._shared[n].kernel(n), units[n], _BLOCK) for n in self.checks}

    def scope_of(self, name: str) -> Scope:
        for surface in self.inputs.surfaces:
            if surface.name == name:
                return ON_CRITICAL if surface.search else ON_SPECIFIED
        caveat = "It is the Pf of local overstress, not of collapse."
        return Scope("local" if self.slip_surfaces else "ultimate", None, caveat, caveat)

    def run_warnings(self) -> list[str]:
        return list({text for each in self._solvers if (text := each.warning(self.counts))})

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        bedding, slips = self.inputs.bedding, self.slip_surfaces
        scene = section_data(self.section) | {"dip": bedding and bedding.dip.mean}
        figures = figure_data.margin_maps(self.body, self.fields, scene, self.joint.dimension > 0)
        if detailed:
            found = {n: s.respond(self.joint.means[None]) for n, s in self.limit_states.items()}
            factors = {n: None if r.load is None else r.first_factor for n, r in found.items()}
            mesh = figure_data.meshed_section(self.body, self.inputs, self._found, factors, scene)
            contours = figure_data.paired_contours(self.means, slips, factors, scene)
            figures = [mesh, *figures, *contours]
        figures += figure_data.along_bedding(self.planes)
        # Each sample is shown with its factor of safety, and a tension margin has none.
        names = list(slips) or [p.name for p in self.inputs.points if p.mode != "tension"]
        if detailed and self.variables.scales and names and self.affords_more_samples():
            name = likeliest(self, names, results)
            samples = Samples.of(self.limit_states[name], results[name], self.analysis.seed)
            figures += realisations(self, samples, slips.get(name))
        return figures

    def affords_more_samples(self) -> bool:
        """On a fine mesh, not if the reduced basis would have to be built for a figure alone."""
        small = len(self.body.mesh.elements) <= _QUICK_ELEMENTS
        return small or all(solver.report(self.counts) for solver in self._solvers)

    def exports(self) -> list[Export]:
        return [Export("fields", ".vtu", lambda note: as_vtu(self.fields, note), "vtu")]

    def details_of(self, name: str) -> dict[str, Any]:
        if name in self.slip_surfaces:
            return self._found[name].details()
        check, body, mirrored = self.checks[name], self.body, self._shaken_right(name)
        values = self.joint.by_name(Dual.seed(self.joint.means[None]))
        strains = self.means.strains(body.mesh.from_corners(check.places), values, mirrored)
        stress, shapes = check.soil.stress(strains, values), body.mesh.shapes(check.places)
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
        return bedding_planes(self.means, bedding, self.joint) if bedding else None

    @cached_property
    def fields(self) -> Fields:
        return Fields(self.means, self.joint, self.inputs.bedding, self._shaken_right())

    def _shaken_right(self, name: str | None = None) -> bool:
        """The seismic force follows a surface's slide; elsewhere it points to the lower side."""
        seismic = self.inputs.seismic
        if name in self.slip_surfaces and (seismic.mean or seismic.variable):
            return self.slip_surfaces[name].section.mirrored
        return bool(self.section.ground.y[0] > self.section.ground.y[-1])

    def _find(self, surface: Surface) -> critical.Found:
        mechanics, margin = OnMeanStresses(self.means), self.analysis.margin
        bound = "min_depth"
        if surface.search and bound not in surface.model_fields_set:
            # Within one element of the ground, a search would find the mesh's own error.
            depth = min(self.mesh_size / 2, self.section.height / 40)
            surface = surface.model_copy(update={"min_depth": depth})
            bound = f"min_depth, which is {depth:.2g} m by default on this mesh"
        grades = (mechanics if surface.is_circle else replace(mechanics, pieces=PIECES)), mechanics

        def index() -> Objective:
            return WithRough(*(index_objective(each, self.joint, margin) for each in grades))

        factor = WithRough(*map(factor_objective, grades))
        found = critical.find_surface(
            self.section, surface, factor, index if self.joint.dimension else None
        )
        slip, warnings = found.slip, found.warnings
        warnings = [warning.replace("bound min_depth", f"bound {bound}") for warning in warnings]
        self.warnings += warnings
        floored, whole = (
            OnMeanStresses(self.means, floor)(slip.section, slip.surface, {}).resistance.item()
            for floor in (True, False)
        )
        if floored - whole > _NOTABLE_TENSION * floored:
            self.warnings.append(
                f"{surface.name}: part of it is in so much tension that its strength counts as "
                f"negative, which takes {floored - whole:.3g} kN/m off R; real ground would crack"
            )
        return found

    def _moments(self, value: Value) -> dict[str, float]:
        return {"mean": value_of(value).item(), "sd": first_order_sd(value, self.joint).item()}

    def _check_locking(self) -> None:
        for layer in (self.inputs.layers[i] for i in self.body.present):
            if self.inputs.element == "linear" and layer.poisson.mean > _LOCKS_ABOVE:
                self.warnings.append(
                    f"linear elements lock at {layer.name}.poisson = {layer.poisson.mean:g}, and "
                    'their stresses can be far out; use element = "quadratic"'
                )

    def _check_points(self) -> None:
        inputs, ground, mistakes = self.inputs, self.section.ground, []
        near = 1e-3 * self.section.height
        for point in inputs.points:
            key, (x, y) = f"model.points[{point.name}]", point.at
            top = ground.at(np.array([x - near, x, x + near])).max()
            if not (ground.x[0] <= x <= ground.x[-1] and inputs.base <= y <= top + near):
                mistakes.append(f"{key}.at: {at(point.at)} is not between the base and the ground")
            elif point.mode == "tension" and y > top - near:
                self.warnings.append(
                    f"{point.name}: on free ground σ₂ is at most zero, so the sign of a small "
                    "tension margin there is the mesh's error; move the point below the ground"
                )
            if point.mode == "bedding" and not inputs.bedding:
                mistakes.append(f'{key}.mode: "bedding" needs a [model.bedding] table')
            if any(surface.name == point.name for surface in inputs.surfaces):
                mistakes.append(f"{key}: a surface has the same name")
        if mistakes:
            raise StudyError(*mistakes)


MODEL = Fem
