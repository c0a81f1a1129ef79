"""Water above the ground, where the user may not mean it. Its weight holds a toe down."""

from dataclasses import dataclass

import numpy as np

from ot_slope.models.soil.section.geometry import Section
from ot_slope.probability.variables import Variables

_SHALLOW, _SHALLOW_SHARE = 0.25, 0.02  # m, and of the slope's height: a lesser pond does little
_HIGH_SCORE = 2.0  # of an offset that one sample in 44 exceeds
_POND = "counts as a pond whose weight supports the slope"


@dataclass(frozen=True)
class Pond:
    depth: float  # the greatest [m]
    x: float  # where that is
    tilt: float  # the most that its surface falls along one stretch [m]


def pond_at(section: Section, offset: float) -> Pond:
    """With the water table lifted by `offset` [m]; the depth is negative if there is none."""
    assert section.table
    x = np.union1d(section.ground.x, section.table.x).clip(*section.ground.x[[0, -1]])
    level = section.table.at(x) + offset
    depths = level - section.ground.at(x)
    # The part of each stretch that is under water.
    wet = (np.diff(depths.clip(0)) / np.where(np.diff(depths), np.diff(depths), np.inf)).clip(0)
    wet[np.minimum(depths[:-1], depths[1:]) > 1e-3] = 1
    return Pond(depths.max(), x[depths.argmax()], np.abs(np.diff(level) * wet).max(initial=0))


def is_ponded(section: Section) -> bool:
    """Whether water stands above the ground anywhere, at the means."""
    water, seepage, ground = section.inputs.water, section.inputs.seepage, section.ground
    for head in seepage.heads if seepage else ():
        if head.level.mean > ground.spanning(*section.span(head.between)).y.min() + 1e-3:
            return True
    return bool(water and section.table and pond_at(section, water.offset.mean).depth > 1e-3)


def pond_warnings(section: Section, variables: Variables) -> list[str]:
    if not ((water := section.inputs.water) and section.table):
        return []
    offset, random = water.offset.mean, variables.marginal_of(water.offset)
    high = random.from_score(np.array([_HIGH_SCORE]))[0] if random else offset
    drawn, lifted, warnings = pond_at(section, 0.0), pond_at(section, high), []
    if _is_deep(section, drawn) and drawn.tilt > _notable(section):
        warnings.append(
            f"the water table slopes above the ground, by up to {drawn.depth:.2g} m at x = "
            f"{drawn.x:z.6g}; that {_POND}. Unless it is meant, draw the table on the ground there"
        )
    elif not _is_deep(section, drawn) and _is_deep(section, lifted):
        when = "in 2 % of samples, over" if random else "to"
        warnings.append(
            f"water.offset lifts the water table {when} {lifted.depth:.2g} m above the ground at "
            f"x = {lifted.x:z.6g}; that {_POND}. Unless it is meant, bound the offset, or use ru"
        )
    if (random or offset) and _is_dyke(section) and max(drawn.depth, lifted.depth) > 1e-3:
        warnings.append(
            "water.offset lifts the water on both sides of the crest, so it does not raise the "
            "head across a dyke; for a flood on one side, name a variable as the y of that side"
        )
    return warnings


def new_pond_warnings(section: Section, base: Section) -> list[str]:
    """For a case or a sweep that keeps the base case's water table and lowers the ground."""
    if not (section.table and base.table and np.array_equal(section.table.array, base.table.array)):
        return []
    pond = pond_at(section, 0.0)
    if pond.depth - max(pond_at(base, 0.0).depth, 0) <= _notable(section):
        return []
    return [
        f"the changed ground lies {pond.depth:.2g} m under the water table at x = {pond.x:z.6g}; "
        f"that {_POND}. If the excavation is kept dry, lower the table with it"
    ]


def _notable(section: Section) -> float:
    return max(_SHALLOW, _SHALLOW_SHARE * section.height)


def _is_deep(section: Section, pond: Pond) -> bool:
    return pond.depth > _notable(section)


def _is_dyke(section: Section) -> bool:
    """Whether the ground falls well away on both sides of its top."""
    y = section.ground.y
    sides = y[: y.argmax() + 1], y[y.argmax() :]
    return all(np.ptp(side) > section.height / 4 for side in sides)
