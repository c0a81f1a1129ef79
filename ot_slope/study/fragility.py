"""Fragility curves: Pf with one variable held at each of some values, and the total over them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
from scipy.special import ndtr

from ot_slope.dual import Array
from ot_slope.errors import StudyError, located, suggest
from ot_slope.methods.result import index_of
from ot_slope.probability.marginal import Marginal
from ot_slope.study.case import Case
from ot_slope.study.case_run import CaseRun
from ot_slope.study.changes import changed
from ot_slope.study.document import Fragility
from ot_slope.study.quoted import Quoted, quoted_and_checked
from ot_slope.study.result import CaseResult, FragilityCurve, FragilityResult, Total
from ot_slope.study.runner import StudyProgress, run_cases
from ot_slope.study.updating import Updating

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
    updating: dict[float, Updating]  # at each, if there are observations

    @classmethod
    def of(
        cls,
        asked: Fragility,
        tables: Mapping[str, Any],
        folder: Path,
        base: Case,
        updating: Updating | None,
    ) -> Self:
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
        marginal, cases, updatings = variables.random[name], {}, dict[float, Updating]()
        # The curve turns sharply at a load that was survived.
        seen = [each.case.model.variables.fixed for each in updating.observed] if updating else []
        usual = {
            *marginal.from_score(_DEFAULT_SCORES).tolist(),
            *(f[name] for f in seen if name in f),
        }
        for value in sorted(asked.values or usual):
            impossible = () if asked.values else (StudyError,)
            with suppress(*impossible), located(f"with {name} at {value:g}"):
                case = Case.read(held := changed(tables, {name: value}), folder)
                if updating:
                    updatings[value] = updating.holding(name, case, held, folder)
                cases[value] = case
        if not any(name not in case.model.variables.random for case in cases.values()):
            raise StudyError(f"vary: {name} is not an input that can be held at a value")
        moved = [each for each in variables.uncertain.get(name, ()) if isinstance(each, Marginal)]
        return cls(name, variables.units[name], moved or [marginal], cases, updatings)


def fragility_of(
    held: HeldVariable, base: CaseResult, progress: StudyProgress
) -> tuple[FragilityResult, list[str]]:
    """The result's `fragility`, and its warnings."""
    places = [f"{held.name} at {value:g}" for value in held.cases]
    runs = run_cases(list(held.cases.values()), places, progress)
    after = [
        own.applied(run, progress) for own, run in zip(held.updating.values(), runs, strict=False)
    ]
    values, curves, warnings = np.array(list(held.cases)), {}, []
    for name in runs[0].result.limit_states:
        points = _quoted(runs, name, progress)
        total, doubts = _total(values, points, held.marginals)
        curves[name] = _curve(points, total)
        if base.updated:
            # The base case's own figure is the integral; no interpolation could follow the turn.
            own, before, doubts = base.updated.limit_states[name], curves[name], []
            points = _quoted(after, name, progress)
            curve = _curve(points, Total(own.beta, own.pf))
            curves[name] = replace(curve, pf_before=before.pf, total_before=total)
            if listed := _listed(values, [point.pf is None for point in points]):
                doubts.append(f"updating failed at {listed}")
        if listed := _listed(values, [p.pf is not None and not p.can_pass for p in points]):
            doubts.append(f"the figures at {listed} are doubtful; run one as a case to see why")
        warnings += [f"{name}: {doubt}" for doubt in doubts]
    return FragilityResult(held.name, held.unit, values.tolist(), curves), warnings


def _quoted(runs: list[CaseRun], name: str, progress: StudyProgress) -> list[Quoted]:
    return [quoted_and_checked(r.case, name, r.result.limit_states[name], progress) for r in runs]


def _curve(points: list[Quoted], total: Total) -> FragilityCurve:
    bounds = [point.pf_or_bound if point.pf == 0 else None for point in points]
    betas, pfs = [point.beta for point in points], [point.pf for point in points]
    return FragilityCurve(betas, pfs, total, bounds if any(bounds) else None)


def _listed(values: Array, chosen: list[bool]) -> str:
    return ", ".join(f"{value:.4g}" for value in values[chosen])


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
