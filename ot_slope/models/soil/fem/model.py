"""A limit state for each point and each surface of a finite element model."""

from functools import cached_property
from typing import Any

import numpy as np

from ot_slope.dual import Dual, Value, value_of
from ot_slope.errors import StudyError
from ot_slope.methods.settings import Analysis
from ot_slope.models.capabilities import (
    CountsItsWork,
    Export,
    FigureData,
    HasCostlySamples,
    HasExports,
    HasFigures,
    HasLimitStateDetails,
    Results,
)
from ot_slope.models.model import FailureMode
from ot_slope.models.soil.fem.bedding_planes import bedding_planes
from ot_slope.models.soil.fem.body import Body
from ot_slope.models.soil.fem.figure_data import (
    along_bedding,
    margin_maps,
    meshed_section,
    paired_contours,
    scene_of,
)
from ot_slope.models.soil.fem.full_solve import AtMeans
from ot_slope.models.soil.fem.inputs import FemInputs
from ot_slope.models.soil.fem.limit_states import AlongSurface, AtPoint, OnMeanStresses, StressCheck
from ot_slope.models.soil.fem.mesh import Mesh
from ot_slope.models.soil.fem.meshing import default_size, triangulate
from ot_slope.models.soil.fem.result_fields import Fields
from ot_slope.models.soil.fem.sample_solver import SampleSolver
from ot_slope.models.soil.fem.vtu import as_vtu
from ot_slope.models.soil.figures.samples_data import Samples, likeliest, realisations
from ot_slope.models.soil.model import SoilModel
from ot_slope.models.soil.search import critical
from ot_slope.models.soil.section.inputs import at
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.probability.first_order import first_order_sd
from ot_slope.probability.limit_state import Kernel
from ot_slope.probability.shared_analysis import SharedAnalysis
from ot_slope.probability.variables import Variables

_BATCH, _BLOCK = 128, 2048
_LOCKS_ABOVE = 0.45  # Poisson's ratio
_QUICK_ELEMENTS = 10_000
_NOTABLE_TENSION = 0.01  # of a surface's resistance


class Fem(
    SoilModel[FemInputs],
    HasLimitStateDetails,
    HasFigures,
    HasCostlySamples,
    HasExports,
    CountsItsWork,
):
    field_keys = ("cohesion", "friction")
    table = FemInputs

    def __init__(self, inputs: FemInputs, variables: Variables, analysis: Analysis) -> None:
        super().__init__(inputs, variables, analysis)
        self._check_points()
        quadratic = inputs.element == "quadratic"
        self.mesh_size = inputs.mesh_size or default_size(self.section, quadratic)
        mesh = Mesh(*triangulate(self.section, self.mesh_size), quadratic)
        self.body = Body(self.section, inputs.layers, mesh)
        self._check_locking()
        self.means = AtMeans(self.body, self.variables.means)
        self.slip_surfaces = {surface.name: self._slip(surface) for surface in inputs.surfaces}
        self.checks: dict[str, StressCheck] = {
            name: AlongSurface(self.body, slip.section, slip.surface)
            for name, slip in self.slip_surfaces.items()
        }
        for point in inputs.points:
            self.checks[point.name] = AtPoint(self.body, point.at, point.mode, inputs.bedding)
        self._solvers: list[SampleSolver] = []
        self._kernels: dict[str, Kernel] = {}
        for mirrored in (False, True):
            if checks := {
                n: g for n, g in self.checks.items() if self._shaken_right(n) == mirrored
            }:
                solver = SampleSolver(self.means, checks, mirrored, self.joint)
                self._solvers.append(solver)
                shared = SharedAnalysis(solver, _BATCH)
                self._kernels |= {name: shared.kernel(name) for name in checks}

    def failure_modes(self) -> dict[str, FailureMode]:
        return {
            name: FailureMode(
                self._kernels[name], "kN/m" if name in self.slip_surfaces else "kPa", _BLOCK
            )
            for name in self.checks
        }

    def run_warnings(self) -> list[str]:
        return list({text for each in self._solvers if (text := each.warning(self.counts))})

    def fields(self) -> Fields:
        return self._fields

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        scene, factors = scene_of(self.section, self.inputs.bedding), self._factors_of_safety()
        figures = margin_maps(self.body, self.fields(), scene, self.joint.dimension > 0)
        if detailed:
            mesh = meshed_section(self.body, self.inputs, self.slip_surfaces, factors, scene)
            figures = [
                mesh,
                *figures,
                *paired_contours(self.means, self.slip_surfaces, factors, scene),
            ]
        figures += along_bedding(self.planes)
        # Each sample is shown with its factor of safety, and a tension margin has none.
        names = list(self.slip_surfaces) or [
            p.name for p in self.inputs.points if p.mode != "tension"
        ]
        if detailed and self.variables.scales and names and self.affords_more_samples():
            name = likeliest(self, names, results)
            samples = Samples.of(self.limit_states[name], results[name], self.analysis.seed)
            figures += realisations(self, samples, self.slip_surfaces.get(name))
        return figures

    def affords_more_samples(self) -> bool:
        """On a fine mesh, not if the reduced basis would have to be built for a figure alone."""
        small = len(self.body.mesh.elements) <= _QUICK_ELEMENTS
        return small or all(analysis.report(self.counts) for analysis in self._solvers)

    def exports(self) -> list[Export]:
        return [Export("fields", ".vtu", lambda note: as_vtu(self.fields(), note), "vtu")]

    def details_of(self, name: str) -> dict[str, Any]:
        if name in self.slip_surfaces:
            return self.slip_surfaces[name].details()
        check, body, mirrored = self.checks[name], self.body, self._shaken_right(name)
        values = self.joint.by_name(Dual.seed(self.joint.means[None]))
        strains = self.means.strains(body.mesh.from_corners(check.places), values, mirrored)
        stress, shapes = check.ground.stress(strains, values), body.mesh.shapes(check.places)
        return {
            "stress": {key: self._moments(getattr(stress, key)) for key in ("xx", "yy", "xy")},
            "displacement": {
                key: self._moments(self.means.observed(shapes @ along, values, mirrored))
                for key, along in (("x", body.along_x), ("y", body.along_y))
            },
        }

    def details(self, results: Results) -> dict[str, Any]:
        mesh, fields = self.body.mesh, self.fields()
        details: dict[str, Any] = {
            "mesh": {
                "size": self.mesh_size,
                "elements": len(mesh.elements),
                "nodes": len(mesh.nodes),
            },
            "overstressed_area": {
                margin: mesh.areas[fields.mean(margin) < 0].sum() for margin in fields.margins
            },
        }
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
    def _fields(self) -> Fields:
        return Fields(self.means, self.joint, self.inputs.bedding, self._shaken_right())

    def _factors_of_safety(self) -> dict[str, float | None]:
        at_means = {n: s.respond(self.joint.means[None]) for n, s in self.limit_states.items()}
        return {
            name: None if found.load is None else np.ravel(np.asarray(found.factor_of_safety))[0]
            for name, found in at_means.items()
        }

    def _shaken_right(self, name: str | None = None) -> bool:
        """The seismic force follows a surface's slide; elsewhere it points to the lower side."""
        if name in self.slip_surfaces and (
            self.inputs.seismic.mean or self.inputs.seismic.variable
        ):
            return self.slip_surfaces[name].section.mirrored
        return bool(self.section.ground.y[0] > self.section.ground.y[-1])

    def _slip(self, surface: Any) -> SlipSurface:
        mechanics, margin = OnMeanStresses(self.means), self.analysis.margin
        bound = "min_depth"
        if surface.search and bound not in surface.model_fields_set:
            # Within one element of the ground, a search would find the mesh's own error.
            least = min(self.mesh_size / 2, self.section.height / 40)
            surface = surface.model_copy(update={"min_depth": least})
            bound = f"min_depth, which is {least:.2g} m by default on this mesh"
        slip, warnings = critical.find_surface(self.section, surface, mechanics, self.joint, margin)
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
        return slip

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
