"""The whole slope's Pf, by importance sampling around the design points of all its mechanisms."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.inputs.quantity import Quantity
from ot_slope.methods.result import (
    WHOLE_SLOPE,
    Mechanism,
    MethodResult,
    WholeSlopeResult,
    WithoutSlivers,
    beta_range,
    index_of,
    probability_of,
)
from ot_slope.methods.sampling.base import Sampler
from ot_slope.methods.sampling.estimates import Contributions, binomial_interval
from ot_slope.methods.systems.combination import weighted_importance
from ot_slope.models.soil.search.critical import CriticalKernel
from ot_slope.models.soil.search.doubts import depth_beyond_slivers, is_sliver
from ot_slope.models.soil.search.each_sample import EachSampleKernel
from ot_slope.models.soil.search.whole_slope.exploring import (
    WIDEST,
    Exploration,
    explore,
    mixture_about,
)
from ot_slope.models.soil.search.whole_slope.kept_surfaces import KeptSurfaces
from ot_slope.models.soil.search.whole_slope.mechanisms import grouped
from ot_slope.models.soil.slices.kernel import SurfaceKernel
from ot_slope.probability.limit_state import Kernel, LimitState
from ot_slope.probability.model_factor import Factored
from ot_slope.probability.series_system import Series

_BLOCK = 1000
_SAMPLES_PER_ONE = 25  # of the study's `samples`, for each that it takes at first
_WIDTH, _MOST_EXTENDED = 0.1, 4  # of β's interval; and how many times more it takes to reach that
_DOUBTFUL = 0.1  # in β
_MIN_EFFECTIVE = 20


@dataclass
class _Tally:
    """Sums of the failed samples' weights. The arrays have a row for each kept surface."""

    alone: Array  # of the samples in which that surface fails
    governing: Array  # of those in which it is the lowest
    moments: Array  # the same, each times its point
    failing: Contributions = field(default_factory=Contributions)
    standing: Contributions = field(default_factory=Contributions)
    doubtful: float = 0.0  # of the samples with no solution, or that a full search might fail


class WholeSlope(Sampler):
    """The probability that any surface of a search fails; for a system, any of its members'."""

    name = WHOLE_SLOPE
    label = "Whole slope"
    summary = "the probability that any surface of a search fails"

    def _block_count(self) -> int:
        return 1

    def _solve(self) -> MethodResult:
        kernels = _surface_kernels(self._state.kernel)
        found = self._estimate(kernels)
        slivers = sum(each.share for each in found.mechanisms or () if each.sliver)
        searches = [kernel for kernel in kernels if isinstance(kernel, CriticalKernel)]
        depth = depth_beyond_slivers(kernels[0].slip.section)
        if slivers <= 0.5 or all(kernel.search.min_depth >= depth for kernel in searches):
            return found
        deeper = self._estimate([_deeper(kernel, depth) for kernel in kernels])
        assert deeper.pf is not None
        return replace(found, without_slivers=WithoutSlivers(depth, deeper.beta, deeper.pf))

    def _estimate(self, kernels: Sequence[SurfaceKernel]) -> WholeSlopeResult:
        kept = KeptSurfaces(kernels, self._joint, _model_factor(self._state.kernel))
        explored = explore(kept, self._seed)
        tally = self._sample(kept, explored)
        self._evaluations += kept.evaluations
        if tally.failing.squares:
            return self._described(_checked(tally), tally, kept, explored.points)
        if np.isfinite(explored.points).any():
            raise AnalysisError("some surface can fail, but none did in the samples around it")
        # A half-space of failure that these wide samples missed is at least this far away.
        distance = WIDEST * index_of(binomial_interval(0, tally.failing.count)[1])
        return WholeSlopeResult(
            pf=0.0, pf_interval=(0.0, probability_of(distance)), mechanisms=[], importance={}
        )

    def _sample(self, kept: KeptSurfaces, explored: Exploration) -> _Tally:
        at_least = max(1, round(self._samples / _SAMPLES_PER_ONE / _BLOCK))
        mixture = mixture_about(
            explored.points, _MOST_EXTENDED * at_least * _BLOCK, self._seed + 1, _BLOCK
        )
        count = len(kept)
        tally = _Tally(np.zeros(count), np.zeros(count), np.zeros((count, mixture.dimension)))
        for number in range(len(mixture)):
            u = mixture.draw(number)
            weights, table = mixture.weights(u), kept.table(u)
            least = table.min(axis=0)
            if (near := (least >= 1) & (least < 1 + explored.band + explored.shortfall)).any():
                least[near] = kept.descend(u[near], table[:, near])
            failing, governing = weights * (least < 1), table.argmin(axis=0)
            tally.failing.merge(Contributions.of(failing))
            tally.standing.merge(Contributions.of(weights - failing))
            doubtful = (least >= 1) & (least < 1 + explored.shortfall) | np.isinf(least)
            tally.doubtful += weights[doubtful].sum()
            tally.alone += np.einsum("kn,n->k", table < 1, weights)
            np.add.at(tally.governing, governing, failing)
            np.add.at(tally.moments, governing, failing[:, None] * u)
            if number + 1 >= at_least and _is_precise(tally):
                break
        return tally

    def _described(
        self, result: WholeSlopeResult, tally: _Tally, kept: KeptSurfaces, points: Array
    ) -> WholeSlopeResult:
        """With its mechanisms, its importance factors, and the first mechanism's design point."""
        joint, slips = self._joint, [kept.slip(number) for number in range(len(kept))]
        shares, mechanisms, importances = tally.governing / tally.governing.sum(), [], []
        groups = grouped(slips, points, tally.alone, shares)
        for group in groups:
            slip, alone = slips[group.leader], tally.alone[group.leader] / tally.failing.count
            mechanisms.append(
                Mechanism(
                    beta=index_of(alone) if 0 < alone < 1 else None,
                    share=shares[group.members].sum(),
                    factor_of_safety=kept.factors(
                        np.array([group.leader]), joint.to_standard(joint.means[None])
                    )[0],
                    sliver=is_sliver(slip),
                    **slip.details(),
                )
            )
            origin, centre = (
                np.zeros((1, joint.dimension)),
                tally.moments[group.members].sum(axis=0),
            )
            if not points[
                group.leader
            ].any():  # it fails at the medians, so its failures surround them
                centre = kept.gradients(np.array([group.leader]), origin)[0]
            importances.append(joint.importance(origin[0], centre))
        importance = weighted_importance(importances, np.array([each.share for each in mechanisms]))
        total, nearest = sum(importance.values()), points[groups[0].leader]
        result = replace(
            result, mechanisms=mechanisms, importance={n: s / total for n, s in importance.items()}
        )
        if not (np.isfinite(nearest).all() and nearest.any()):
            return result
        design = joint.named(joint.to_physical(nearest[None])[0])
        characteristic, factors = joint.characteristic(nearest, -nearest)
        return replace(
            result,
            design_point=design,
            partial_factors=joint.ratios_to_means(design),
            characteristic_values=characteristic,
            code_factors=factors,
        )


def kept_surfaces(state: LimitState) -> KeptSurfaces:
    """At first, those of the study alone."""
    return KeptSurfaces(_surface_kernels(state.kernel), state.joint, _model_factor(state.kernel))


def _surface_kernels(kernel: Kernel) -> list[SurfaceKernel]:
    if isinstance(kernel, Series):
        found = (own for member in kernel.members for own in _surface_kernels(member.kernel))
        return list({id(own): own for own in found}.values())
    kernel = kernel.kernel if isinstance(kernel, Factored) else kernel
    own = kernel.fixed if isinstance(kernel, EachSampleKernel) else kernel
    return [own] if isinstance(own, SurfaceKernel) else []  # overstress at a point is no slide


def _model_factor(kernel: Kernel) -> Quantity | None:
    own = kernel.members[0].kernel if isinstance(kernel, Series) else kernel
    return own.factor if isinstance(own, Factored) else None


def _deeper(kernel: SurfaceKernel, depth: float) -> SurfaceKernel:
    if not isinstance(kernel, CriticalKernel) or kernel.search.min_depth >= depth:
        return kernel
    return kernel.searched_again(kernel.search.model_copy(update={"min_depth": depth}))


def _figures(tally: _Tally) -> WholeSlopeResult:
    """From the rarer outcome, of which the weights give the better estimate."""
    failing, standing = tally.failing, tally.standing
    if not standing.squares:
        return WholeSlopeResult(pf=1.0, pf_interval=binomial_interval(failing.count, failing.count))
    if failing.mean <= standing.mean:
        pf, interval = failing.mean, failing.interval
    else:
        pf, interval = 1 - standing.mean, (1 - standing.interval[1], 1 - standing.interval[0])
    return WholeSlopeResult(beta=index_of(pf), pf=pf, pf_interval=interval)


def _is_precise(tally: _Tally) -> bool:
    if not (tally.failing.squares and tally.standing.squares):
        return bool(tally.failing.squares)
    low, high = beta_range(_figures(tally))
    return high - low <= _WIDTH


def _checked(tally: _Tally) -> WholeSlopeResult:
    """The figures, with an interval that allows for what the audit found, and any doubts."""
    result, warnings = _figures(tally), []
    assert result.pf is not None and result.pf_interval
    doubtful = tally.doubtful / tally.failing.count
    lowest = index_of(min(result.pf + doubtful, 1.0))
    if result.beta is not None and result.beta - lowest > _DOUBTFUL:
        warnings.append(
            "its check did not pass: full searches kept finding worse surfaces, or ones on which "
            f"the method did not converge, so β may be {lowest:.2f} or lower; compare with another "
            'method of slices, such as "bishop", or add a tension crack'
        )
    if tally.failing.effective < _MIN_EFFECTIVE:
        warnings.append(
            "a few samples carry most of the weight, so a mechanism may have been missed; "
            "raise samples"
        )
    low, high = result.pf_interval
    return replace(result, pf_interval=(low, min(high + doubtful, 1.0)), warnings=tuple(warnings))
