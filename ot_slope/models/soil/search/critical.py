"""From an entry of `[[model.surfaces]]` to its slip surface, specified or found by search."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np

from ot_slope.errors import StudyError
from ot_slope.models.soil.search.circles import critical_circles
from ot_slope.models.soil.search.doubts import doubts_about, is_sliver
from ot_slope.models.soil.search.local_minima import NEAR, excess
from ot_slope.models.soil.search.objectives import Factors, Objective, WithRough, distinct
from ot_slope.models.soil.search.polylines import critical_polylines
from ot_slope.models.soil.search.specified import specified_surface
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.models.soil.slices.kernel import M, SurfaceKernel

_MAX_OTHERS = 4
_RUGGED, _RUGGED_EFFORT = 0.2, 4.0  # a share of polylines unsolved, and the effort it calls for
ANOTHER_MECHANISM = 0.25  # how far it lies from the others, as a share of its size


@dataclass(frozen=True)
class Minimum:
    value: float
    slip: SlipSurface


@dataclass(frozen=True)
class CriticalKernel(SurfaceKernel[M]):
    """The limit state of the surface that `search` found."""

    search: Surface

    def searched_again(self, spec: Surface) -> "CriticalKernel":
        """For the lowest factor of safety within other limits."""
        method, section = self.method, self.slip.section
        factors = WithRough(*(Factors(each, section.inputs, {}) for each in (method, method.rough)))
        minima = search(section, spec, factors)
        return CriticalKernel(method, minima[0].slip if minima else self.slip, spec)


@dataclass(frozen=True)
class Found:
    slip: SlipSurface
    warnings: list[str] = field(default_factory=list)
    # Of a search: the other local minima that come near the lowest, as the result gives them.
    others: list[dict[str, Any]] | None = None

    def details(self) -> dict[str, Any]:
        return self.slip.details() | ({"other_minima": self.others} if self.others else {})


@np.errstate(all="ignore")
def find_surface(
    section: Section,
    spec: Surface,
    factor: Objective,
    index: Callable[[], Objective] | None,
    effort: float = 1.0,
) -> Found:
    """`index` makes the objective β, if anything is random. StudyError if there is no surface."""
    key, by_beta = f"model.surfaces[{spec.name}]", spec.minimise == "beta"
    if not spec.search:
        try:
            return Found(specified_surface(section, spec, factor))
        except ValueError as error:
            raise StudyError(f"{key}: {error}") from None
    if by_beta and not index:
        raise StudyError(f'{key}.minimise: "beta" needs at least one random variable')
    if not (minima := search(section, spec, index() if by_beta and index else factor, effort)):
        raise StudyError(
            f"{key}: the search found no surface that can slide; look at entry, exit and "
            "min_depth, and at whether a slope, a load or an earthquake drives the ground"
        )
    others = [
        {"factor_of_safety": factor(other.slip.section, other.slip.surface)[0]}
        | ({"beta": other.value} if by_beta else {})
        | other.slip.details()
        for other in _near(minima)[1:]
    ]
    warnings = [f"{spec.name}: {doubt}" for doubt in doubts_about(minima[0].slip, spec)]
    return Found(minima[0].slip, warnings, others)


@np.errstate(all="ignore")
def search(
    section: Section, spec: Surface, objective: Objective, effort: float = 1.0
) -> list[Minimum]:
    """The local minima on both faces, lowest first. `effort` multiplies the surfaces tried."""
    minima_on, specs = critical_circles if spec.is_circle else critical_polylines, [spec]
    # A surface gains the crack at a stroke as it reaches its depth: a bound finds that edge.
    if (crack := section.inputs.crack) and crack.depth.mean > spec.min_depth:
        specs.append(spec.model_copy(update={"min_depth": (1 + 1e-7) * crack.depth.mean}))

    def minima_of(objective: Objective, effort: float) -> list[Minimum]:
        return [
            Minimum(value, SlipSurface(side, surface))
            for side, each in product(sides_of(section), specs)
            for value, surface in minima_on(side, each, objective, effort)
        ]

    found = minima_of(objective, effort)
    # Spencer's method can fail on most polylines of a mechanism, and so hide the rest of them.
    if isinstance(objective, WithRough) and isinstance(rough := objective.rough, Factors):
        lowest, rugged = _lowest(found), rough.unsolved_share > _RUGGED
        if rough.lowest_penalised < (1 + (2 * NEAR if rugged else NEAR)) * lowest:
            penalised = WithRough(objective.exact, rough.penalised)
            found += minima_of(penalised, effort)
            if effort < _RUGGED_EFFORT and (rugged or _lowest(found) < 0.99 * lowest):
                found += minima_of(penalised, _RUGGED_EFFORT)
    return sorted(found, key=lambda minimum: minimum.value)


def _lowest(minima: list[Minimum]) -> float:
    return min((minimum.value for minimum in minima), default=np.inf)


def sides_of(section: Section) -> list[Section]:
    """The ways in which the ground might slide, each seen with its toe on the left."""
    rises = np.diff(section.ground.y)
    anywhere = bool(len(section.load_marks)) or not rises.any()
    return [section] * bool(anywhere or (rises > 0).any()) + (
        [section.mirror] if anywhere or (rises < 0).any() else []
    )


def _near(minima: list[Minimum]) -> list[Minimum]:
    """The lowest, and the other mechanisms near it. Slivers abound, so only the lowest counts."""
    lowest = minima[0].value
    near = [m for m in minima if excess(np.array(m.value), lowest) <= NEAR]
    if len(near) == 1:
        return near
    points = np.array([m.slip.section.point(m.slip.surface.points()[0].T).T for m in near])
    kept = [near[i] for i in distinct(points, ANOTHER_MECHANISM)]
    return [kept[0], *[m for m in kept[1:] if not is_sliver(m.slip)][:_MAX_OTHERS]]
