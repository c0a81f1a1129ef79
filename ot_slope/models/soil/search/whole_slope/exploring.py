"""Finding the mechanisms by which a slope can fail, and checking that none is missing."""

from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array
from ot_slope.inputs.quantity import quantities_of
from ot_slope.methods.sampling.mixture import Mixture, StratifiedMixture, shares_about
from ot_slope.models.soil.search.whole_slope.design_points import design_points
from ot_slope.models.soil.search.whole_slope.kept_surfaces import KeptSurfaces

_PROBE_RADIUS, _PROBE_EFFORT, _MAX_RANDOM_PROBES = 5.0, 0.3, 24
_MAX_ROUNDS, _PILOT, _DESCENDED, _MOST_KEPT = 4, 256, 48, 24
_AT_DESIGN_POINTS, _AUDITED = 3, 3  # full searches in a round
_MISSED = 0.01  # of the factor of safety
_WIDE = 1 / 6  # of the samples
_MAX_CENTRES, _SAME_CENTRE, _BETA_GAP = 100, 0.6, 2.5
WIDEST = 2.5  # the spread of the samples where no failure has been found


@dataclass(frozen=True)
class Exploration:
    """A sample that stands by less than `band` on the kept surfaces needs a local search. A full
    search found factors of safety lower than that by `shortfall` on average. Both are fractions."""

    points: Array  # each kept surface's design point
    band: float
    shortfall: float


def explore(kept: KeptSurfaces, seed: int) -> Exploration:
    """Search at far-flung points. Then, until that finds nothing new: search at the design points
    of the surfaces kept, and audit samples around them that seem to stand."""
    dimension = kept.joint.dimension
    starts = [np.zeros(dimension)] * len(kept)
    for u in _probes(kept):
        kept.search(u, _PROBE_EFFORT)
        starts += [u] * (len(kept) - len(starts))
    points = design_points(kept, np.arange(len(kept)), np.array(starts))
    for turn in range(1, _MAX_ROUNDS + 1):
        mixture = mixture_about(points, _PILOT * (1 + turn), seed, _PILOT)
        centres, pilot = mixture.centres[1 : 1 + _AT_DESIGN_POINTS], mixture.draw(turn)
        standing = kept.table(pilot).min(axis=0)
        nearest = np.argsort(np.where(standing < 1, np.inf, standing), kind="stable")[:_DESCENDED]
        u = np.vstack([centres, pilot[np.sort(nearest)]])
        table = kept.table(u)
        quick = kept.descend(u, table, _MOST_KEPT)
        full = np.array([kept.search(point) for point in u[: len(centres) + _AUDITED]])
        gains, misses = _excess(table.min(axis=0), quick), _excess(quick[: len(full)], full)
        if len(new := np.arange(len(points), len(kept))):
            found_at = kept.table(u)[new] / np.maximum(quick, 0.5)
            points = np.vstack([points, design_points(kept, new, u[found_at.argmin(axis=1)])])
        if max(misses.max(), gains[: len(centres)].max(initial=0)) < _MISSED:
            break
    return Exploration(points, 0.005 + 1.5 * gains.max(), misses.mean())


def mixture_about(points: Array, samples: int, seed: int, block: int) -> Mixture:
    """Around the distinct design points, likeliest first; but the first part is wide, and about the
    origin, in case a mechanism has been missed."""
    distances, dimension = np.linalg.norm(points, axis=1), points.shape[1]
    centres = np.empty((0, dimension))
    for number in np.argsort(distances, kind="stable"):
        if not distances[number] < distances.min() + _BETA_GAP or len(centres) == _MAX_CENTRES:
            break
        if (np.linalg.norm(centres - points[number], axis=1) > _SAME_CENTRE).all():
            centres = np.vstack([centres, points[number]])
    shares, spread = np.ones(1), WIDEST
    if len(centres):
        shares = shares_about(np.linalg.norm(centres, axis=1), _WIDE)
        # Its samples then lie as far out as those around the likeliest design point.
        spread = np.sqrt(1 + distances.min() ** 2 / dimension)
    centres = np.vstack([np.zeros(dimension), centres])
    return StratifiedMixture(samples, dimension, seed, centres, shares, spread=spread, most=block)


def _excess(higher: Array, lower: Array) -> Array:
    """As a fraction, and at most 1."""
    return np.nan_to_num((higher - lower) / np.maximum(lower, 1.0)).clip(0, 1)


def _probes(kept: KeptSurfaces) -> Array:
    """Points that bring out different mechanisms: the medians; each strength low, and all those of
    a layer; each other input but the weights, low and high; and some at random."""
    joint = kept.joint
    strengths = [
        [name for own in layer.strength_inputs for name in own.variables]
        for layer in kept.inputs.layers
    ]
    moves = [(own, -1) for names in strengths for own in (names, *([name] for name in names))]
    for key, _, quantity in quantities_of(kept.inputs, "model"):
        # An expression may fall as one of its variables rises.
        if not (quantity.variable and key.endswith(("weight", "cohesion", "gradient", "friction"))):
            moves += [([name], way) for name in quantity.variables for way in (-1, 1)]
    signs = np.zeros((len(moves), joint.dimension))
    for row, (names, way) in zip(signs, moves, strict=True):
        for name in joint.columns.keys() & names:
            row[joint.columns[name]] = way
    rays = joint.along_scores(np.unique(signs[signs.any(axis=1)], axis=0))
    at_random = joint.trial_points(min(joint.dimension // 3, _MAX_RANDOM_PROBES))
    spread = np.sqrt(1 + _PROBE_RADIUS**2 / joint.dimension)
    return np.vstack([np.zeros(joint.dimension), _PROBE_RADIUS * rays, spread * at_random])
