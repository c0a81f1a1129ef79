"""The surfaces among which each sample seeks its own: where to start, and how to move on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search.circles import CircleSpace, circle_minima
from ot_slope.models.soil.search.objectives import Objective
from ot_slope.models.soil.search.polylines import PolylineSpace, critical_polylines, moves_of
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.surfaces import Surfaces

_CIRCLE_STEPS = (0.5, 0.25, 0.125, 0.0625)  # of the lattice's spacing
_POLYLINE_STEPS = (0.04, 0.02, 0.01)  # of the surface's width
_POLYLINE_STARTS = 600


@dataclass(frozen=True)
class TrialSurfaces:
    """Surfaces that slide to the left in `section`, each a column of coordinates."""

    section: Section
    minima: Array  # the local ones at the means
    starts: Array
    rounds: list[Array]  # the moves tried in each
    # The surfaces of those columns that make one, and which columns they are.
    surfaces: Callable[[Array], tuple[Surfaces, Array]]


def trial_circles(section: Section, search: Surface, objective: Objective) -> TrialSurfaces:
    space = CircleSpace(section, search)
    lattice = np.indices([size + 1 for size in space.box]).reshape(3, -1).astype(float)
    ring = np.array([move for move in product((-1, 0, 1), repeat=3) if 0 < np.abs(move).sum() < 3])
    minima = circle_minima(space, section, objective)[0]
    return TrialSurfaces(
        section, minima, lattice, [step * ring.T for step in _CIRCLE_STEPS], space.arcs
    )


def trial_polylines(
    section: Section, search: Surface, objective: Objective
) -> TrialSurfaces | None:
    """About the local minima at the means: those, and others stretched and bent from them."""
    slip_surfaces = [slip.surface for _, slip in critical_polylines(section, search, objective)]
    if not slip_surfaces:
        return None
    shapes = np.stack([surface.outline(surface.end[0]) for surface in slip_surfaces], axis=-1)
    rng, count = np.random.default_rng(0), _POLYLINE_STARTS
    bases = shapes[..., rng.integers(len(slip_surfaces), size=count)]
    along = np.linspace(0, 1, len(shapes))[:, None]
    width, sag = np.ptp(bases[:, 0], axis=0), np.ptp(bases[:, 1], axis=0)
    at_toe, at_crest, deeper, skew = rng.standard_normal((4, count)) * rng.uniform(0, 0.3, count)
    across = width * (at_toe * (1 - along) + at_crest * along)
    down = sag * np.sin(np.pi * along) * (deeper + skew * (2 * along - 1))
    starts = bases + np.stack([across, -down], axis=1)
    moves = np.ptp(shapes[:, 0, 0]) * moves_of(shapes[..., 0]).reshape(2 * len(shapes), -1)
    surfaces = partial(_polylines, PolylineSpace(section, search, objective))
    rounds = [step * moves for step in _POLYLINE_STEPS]
    minima, starts = (points.reshape(len(moves), -1) for points in (shapes, starts))
    return TrialSurfaces(section, minima, starts, rounds, surfaces)


def _polylines(space: PolylineSpace, points: Array) -> tuple[Surfaces, Array]:
    lines, allowed = space.lines(space.repaired(points.reshape(-1, 2, points.shape[1])))
    return lines[allowed], np.flatnonzero(allowed)
