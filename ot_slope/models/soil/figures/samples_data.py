"""Single samples as data for figures: their random fields, and the surfaces that they find."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.inputs.quantity import Values
from ot_slope.methods import MethodResult
from ot_slope.methods.sampling.blocks import Blocks
from ot_slope.models.capabilities import FigureData, Results
from ot_slope.models.soil.figures.section_data import section_data
from ot_slope.models.soil.model import SoilModel
from ot_slope.models.soil.search.each_sample import FIXED, EachSampleKernel
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.random_fields import Cells

_PANELS = 4
_SEEDED = 200  # samples, where Monte Carlo did not run
_MAX_SURFACES = 200
_WEAKEST = 20  # samples, whose surfaces are shown where none fails


@dataclass(frozen=True)
class Samples:
    """The first samples of a limit state, which can be drawn again by their numbers."""

    state: LimitState
    blocks: Blocks
    factors: Array
    failed: Array
    source: str

    @staticmethod
    def of(state: LimitState, results: Mapping[str, MethodResult], seed: int) -> "Samples":
        for trace in (result.trace for result in results.values() if "blocks" in result.trace):
            kept = trace["blocks"], trace["outcomes"], trace["failed"]
            return Samples(state, *kept, "Monte Carlo's samples")
        blocks = Blocks(_SEEDED, state.joint.dimension, seed)
        response = state.respond(state.joint.to_physical(blocks.draw(0)))
        factors = np.broadcast_to(np.asarray(response.factor_of_safety), _SEEDED)
        failed = np.broadcast_to(response.margin, _SEEDED) < 0
        return Samples(state, blocks, factors, failed, f"{_SEEDED} seeded samples")

    @property
    def failing(self) -> Array:
        """Without those that only count as failures, for want of a factor of safety."""
        return np.flatnonzero(self.failed & np.isfinite(self.factors))

    @property
    def safe(self) -> Array:
        return np.flatnonzero(~self.failed & np.isfinite(self.factors))

    def weakest(self, count: int) -> Array:
        """Of the safe ones."""
        return self.safe[np.argsort(self.factors[self.safe], kind="stable")[:count]]

    def values(self, numbers: Array) -> Values:
        joint = self.state.joint
        return joint.by_name(joint.to_physical(self.blocks.points(numbers)))


def _sampled_pf(results: Mapping[str, MethodResult]) -> str:
    """As it ends a legend's entry; empty if nothing was sampled."""
    for result in results.values():
        if result.pf_interval is not None:
            return f", Pf {result.pf:#.3g}" if result.pf else f", Pf < {result.pf_interval[1]:.2g}"
    return ""


def likeliest(model: SoilModel[Any], names: Iterable[str], results: Results) -> str:
    """Of these limit states: by Pf, a sampled one if there is any, then by factor of safety."""

    def rank(name: str) -> tuple[float, float]:
        found = [result for result in results[name].values() if result.pf is not None]
        trusted = min(found, key=lambda result: result.pf_interval is None, default=None)
        factor = model.limit_states[name].respond(model.joint.means[None]).first_factor
        return -((trusted and trusted.pf) or 0.0), np.fmin(factor, np.inf)

    return min(names, key=rank)


def sample_figures(
    model: SoilModel[Any], results: Results, fixed: Mapping[str, SlipSurface]
) -> list[FigureData]:
    """For random fields and `each_sample`. `fixed` has the surfaces of those limit states in
    `results` that have one."""
    states, seed = {name: model.limit_states[name] for name in results}, model.analysis.seed
    searched = [n for n, state in states.items() if isinstance(state.kernel, EachSampleKernel)]
    if not (searched or model.variables.scales):
        return []
    shown = likeliest(model, searched or states, results)
    samples = {name: Samples.of(states[name], results[name], seed) for name in searched or [shown]}
    return realisations(model, samples[shown], fixed.get(shown)) + [
        figure for name in searched for figure in _failing_surfaces(model, samples[name], results)
    ]


def realisations(
    model: SoilModel[Any], samples: Samples, fixed: SlipSurface | None
) -> list[FigureData]:
    """The same few samples, once for each property that is a field in some layer."""
    numbers = _few(samples)
    if not len(numbers):
        return []
    state, values, scene = samples.state, samples.values(numbers), section_data(model.section)
    panels = [
        {"number": n + 1, "factor": samples.factors[n], "fails": samples.failed[n]} for n in numbers
    ]
    data = scene | {"samples": panels, "fixed": fixed and fixed.outline().round(3)}
    each = f"each with its factor of safety for {state.name}"
    if isinstance(kernel := state.kernel, EachSampleKernel):
        each = f"each with the surface that it finds for {state.name}"
        own, on_fixed = _own_outlines(kernel, values), kernel.fixed(values).factor_of_safety
        for i, factor in enumerate(np.broadcast_to(np.asarray(on_fixed), len(numbers))):
            panels[i] |= {"points": own.get(i, data["fixed"]), "on_fixed": factor}
    caption = f"{len(numbers)} of {samples.source}, {each}. "
    caption += (
        "Those that fail are picked out, so their share here is not Pf."
        if len(samples.failing)
        else "None of the samples fails; the first shown is the least safe."
    )
    shown = {band["layer"] for band in scene["bands"]}
    figures = []
    for key in model.field_keys:
        quantities = {i: getattr(model.inputs.layers[i], key) for i in sorted(shown)}
        fields = {i: q for i, q in quantities.items() if q is not None and q.cells}
        if not fields:
            continue
        of, unit = key.replace("_", " "), next(iter(fields.values())).measure.unit
        pictures = [
            _picture(model.grids.cells[q.variable], np.asarray(values[q.variable])) | {"layer": i}
            for i, q in fields.items()
        ]
        graded = key in ("cohesion", "su") and any(
            model.inputs.layers[i].c_gradient for i in fields
        )
        full_caption = f"The {of}{', less its gain with depth,' * graded} in {caption}"
        with_fields = data | {"fields": pictures, "label": f"{of.capitalize()} ({unit or '–'})"}
        name = f"realisations-{of.replace(' ', '-')}"
        figures.append(FigureData(name, "realisations", full_caption, with_fields))
    return figures or [FigureData("realisations", "realisations", caption, data | {"fields": []})]


def _failing_surfaces(
    model: SoilModel[Any], samples: Samples, results: Results
) -> list[FigureData]:
    """Of a limit state whose samples each have their own critical surface."""
    name, kernel, failing = samples.state.name, samples.state.kernel, samples.failing
    numbers = failing[:_MAX_SURFACES] if len(failing) else samples.weakest(_WEAKEST)
    if not (len(numbers) and isinstance(kernel, EachSampleKernel)):
        return []
    own, fixed = _own_outlines(kernel, samples.values(numbers)), kernel.fixed.slip.outline()
    if not len(failing):
        which = f"the {len(numbers)} least safe of {samples.source}, as none fails"
    else:
        has_more = len(numbers) < len(failing) or len(samples.failed) < samples.blocks.samples
        which = f"the {'first ' * has_more}{len(numbers)} that fail among {samples.source}"
    caption = f"The surfaces of {which}, with the one that is critical at the means."
    if kept := len(numbers) - len(own):
        caption += f" {kept} of them found none worse than that one."
    data = section_data(model.section) | {
        "own": list(own.values()),
        "fixed": fixed.round(3),
        "fail": bool(len(failing)),
        "names": [name, name + FIXED],
        "pf": [_sampled_pf(results[name]), _sampled_pf(results[name + FIXED])],
    }
    return [FigureData(f"failing-surfaces-{name}", "failing-surfaces", caption, data)]


def _few(samples: Samples) -> Array:
    """The first that fail and the first that do not, in equal parts where there are enough."""
    failing, safe = samples.failing, samples.safe
    low = failing[: max(_PANELS // 2, _PANELS - len(safe))] if len(failing) else samples.weakest(1)
    return np.append(low, np.setdiff1d(safe, low)[: _PANELS - len(low)])


def _own_outlines(kernel: EachSampleKernel, values: Values) -> dict[int, Array]:
    """By sample; one that keeps the fixed surface is left out."""
    return {
        int(sample): SlipSurface(own.section, own.surfaces[i : i + 1]).outline().round(3)
        for own in kernel.own_surfaces(values)
        for i, sample in enumerate(own.samples)
    }


def _picture(cells: Cells, values: Array) -> dict[str, Any]:
    """`values[sample][cells[row][column]]` is the field on its whole grid, lowest row first."""
    x, y = (
        cells.corner[i] + (np.arange(cells.kept.shape[i]) + 0.5) * cells.size[i] for i in (0, 1)
    )
    (left, bottom), (right, top) = cells.corner, cells.corner + cells.size * cells.kept.shape
    return {
        "extent": [left, right, bottom, top],
        "cells": cells.index(*np.meshgrid(x, y)),
        "values": values.round(2),
    }
