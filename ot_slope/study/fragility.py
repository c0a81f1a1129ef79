"""Fragility curves: Pf with one variable held at each of some values, and the total over them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
from scipy.special import ndtr

from ot_slope.dual import Array
from ot_slope.errors import StudyError, located, suggest
from ot_slope.methods.result import index_of
from ot_slope.probability.marginal import Marginal
from ot_slope.study.case import Case
from ot_slope.study.changes import changed
from ot_slope.study.document import Fragility
from ot_slope.study.quoted import Quoted, quoted_and_checked
from ot_slope.study.result import FragilityCurve, FragilityResult, Total
from ot_slope.study.runner import StudyProgress, run_cases

_DEFAULT_SCORES = np.arange(-5.0, 5.1)
_SCORES = np.linspace(-8, 8, 3201)  # over which the total is integrated
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
_FARTHEST = 38.0  # in β
_DOUBTFUL = 0.1  # in the total's β


@dataclass(frozen=True)
class HeldVariable:
    name: str
    unit: str
    marginals: list[Marginal]  # several, equally likely, if its mean is uncertain
    cases: dict[float, Case]  # by ascending value

    @classmethod
    def of(cls, asked: Fragility, tables: Mapping[str, Any], folder: Path, base: Case) -> Self:
        variables = base.model.variables
        name = variables.aliases.get(asked.vary, asked.vary)
        if name not in variables.random:
            hint = suggest(asked.vary, variables.random)
            raise StudyError(f"vary: {asked.vary!r} is no random variable; {hint}")
        if name in variables.scales or any(
            name in p for p, rho in variables.pearson.items() if rho
        ):
            raise StudyError(f"vary: {name} is correlated or a random field, so it cannot be held")
        if len(variables.random) == 1 or not base.methods:
            raise StudyError("it needs a method, and another random variable")
        marginal, cases = variables.random[name], {}
        for value in sorted(asked.values or marginal.from_score(_DEFAULT_SCORES).tolist()):
            impossible = () if asked.values else (StudyError,)
            with suppress(*impossible), located(f"with {name} at {value:g}"):
                cases[value] = Case.read(changed(tables, {name: value}), folder)
        if not any(name not in case.model.variables.random for case in cases.values()):
            raise StudyError(f"vary: {name} is not an input that can be held at a value")
        moved = [each for each in variables.uncertain.get(name, ()) if isinstance(each, Marginal)]
        return cls(name, variables.units[name], moved or [marginal], cases)


def fragility_of(held: HeldVariable, progress: StudyProgress) -> tuple[FragilityResult, list[str]]:
    """The result's `fragility`, and its warnings."""
    places = [f"{held.name} at {value:g}" for value in held.cases]
    runs = run_cases(list(held.cases.values()), places, progress)
    values, curves, warnings = np.array(list(held.cases)), {}, []
    for name in runs[0].result.limit_states:
        points = [
            quoted_and_checked(run.case, name, run.result.limit_states[name], progress)
            for run in runs
        ]
        total, doubts = _total(values, points, held.marginals)
        bounds = [point.pf_or_bound if point.pf == 0 else None for point in points]
        betas, pfs = [point.beta for point in points], [point.pf for point in points]
        curves[name] = FragilityCurve(betas, pfs, total, bounds if any(bounds) else None)
        weak = (
            v for v, p in zip(values, points, strict=True) if p.pf is not None and not p.can_pass
        )
        if listed := ", ".join(f"{value:.4g}" for value in weak):
            doubts.append(f"the figures at {listed} are doubtful; run one as a case to see why")
        warnings += [f"{name}: {doubt}" for doubt in doubts]
    return FragilityResult(held.name, held.unit, values.tolist(), curves), warnings


def _total(
    values: Array, points: list[Quoted], marginals: list[Marginal]
) -> tuple[Total, list[str]]:
    """And the doubts about it. β is interpolated between the values, and straight beyond them."""
    known = {v: point for v, point in zip(values, points, strict=True) if point.pf is not None}
    if len(known) < 2:
        return Total(None, None), ["there is no total, as fewer than two values gave a Pf"]
    values, betas = np.array(list(known)), np.array([_beta_or_bound(p) for p in known.values()])
    x = np.array([each.from_score(_SCORES) for each in marginals])
    weights, beyond = _WEIGHTS / len(marginals), (x < values[0]) | (x > values[-1])
    shares = ndtr(-_interpolated(values, betas, x)) * weights
    if not 0 < (pf := min(float(shares.sum()), 1.0)) < 1:
        return Total(None, pf), []
    straight = ndtr(-np.interp(x, values, betas)) * weights
    seen = np.interp(x, values, [point.pf != 0 for point in known.values()])
    others = {
        "much of the total comes from beyond the values; widen them": shares * ~beyond,
        "the values are too far apart for the total": np.where(beyond, shares, straight),
        "the total is an upper bound, as no sample failed at some values": shares * seen,
    }
    beta = index_of(pf)
    doubts = [text for text, own in others.items() if abs(index_of(own.sum()) - beta) > _DOUBTFUL]
    if len(known) < len(points):
        doubts.append("the total passes over the values that gave no Pf")
    return Total(beta, pf), doubts


def _beta_or_bound(point: Quoted) -> float:
    beta = index_of(point.interval[0]) if point.pf == 1 and point.interval else point.lowest_beta
    return float(np.clip(beta, -_FARTHEST, _FARTHEST))


def _interpolated(values: Array, betas: Array, x: Array) -> Array:
    from scipy.interpolate import PchipInterpolator

    inside, slopes = x.clip(values[0], values[-1]), np.diff(betas) / np.diff(values)
    beyond = (x - inside) * np.where(x < inside, slopes[0], slopes[-1])
    return PchipInterpolator(values, betas)(inside) + beyond
