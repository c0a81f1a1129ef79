"""The variables and the limit states' Pf, given the observations."""

import math
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.methods.result import MethodResult, index_of
from ot_slope.methods.sampling.estimates import ENOUGH_FAILURES, Contributions, student_95
from ot_slope.methods.sampling.special_samples import MAX_UNDEFINED
from ot_slope.methods.updating.outcomes import Seen
from ot_slope.methods.updating.posterior import Posterior, refined
from ot_slope.methods.updating.proposal import Proposal
from ot_slope.methods.updating.space import Placed
from ot_slope.methods.updating.tempering import Tempered, Tempering, directions
from ot_slope.methods.updating.weighing import BINS, Sums, Weighing, weigh_block
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.series_system import Series
from ot_slope.workers.pool import SharedModel, current_workers

_FLOOR, _ROUGH = 1e-13, 10.0  # no lower Pf is sought; and a population's is good to this factor
_OF_WIDE, _OF_POSTERIOR, _OF_FAILURE = 0.1, 0.4, 0.5  # shares of the samples
_WIDER = 1.7  # than the posterior, in case a way of failing has been missed
_BLOCK, _MOST_EXTENDED, _FEW = 8192, 4, 300
_MIN_EFFECTIVE, _PRECISE = 100, 400
_DOUBTFUL = 0.1  # in β


@dataclass(frozen=True)
class Moments:
    mean: float
    sd: float
    edges: Array  # of its histogram
    density: Array


@dataclass(frozen=True)
class Estimate:
    variables: dict[str, Moments]
    limit_states: dict[str, MethodResult]
    effective_samples: float


def estimate(
    posterior: Posterior, placed: Placed, states: Mapping[str, LimitState], samples: int, seed: int
) -> Estimate:
    """It draws `samples` points, and more if they leave a figure rough. AnalysisError if too few
    of them agree with the observations."""
    stream, dimension = np.random.default_rng([seed, 1]), placed.matrix.shape[1]
    more = stream.standard_normal((len(posterior.u), dimension - posterior.u.shape[1]))
    u, tempering = np.hstack([posterior.u, more]), Tempering(posterior.seen, stream)
    failures = {name: Seen(state, placed, "fails") for name, state in states.items()}
    found = {
        name: refined(tempering, u, seen, _FLOOR)
        for name, seen in failures.items()
        if not isinstance(seen.state.kernel, Series)  # its members' failures are its own
    }
    own = _fitted(u, [*posterior.seen, *(failures[name] for name in found)])
    about = []
    for name, forwards in found.items():
        both = forwards, _backwards(posterior, failures[name], dimension, stream)
        about += [_fitted(own.u, [*posterior.seen, failures[name]]) for own in both if own.reached]
        if both[1].reached and not forwards.reached:
            found[name] = replace(both[1], is_sound=True)
    shares = np.array([_OF_WIDE, _OF_POSTERIOR, *(_OF_FAILURE / len(about) for _ in about)])
    x, size = placed.physical(u), min(_BLOCK, samples)
    weighing = Weighing(
        _MOST_EXTENDED * samples,
        dimension,
        seed,
        [own.widened(_WIDER), own, *about],
        shares / shares.sum(),
        posterior.seen,
        posterior.evidence,
        placed,
        np.array([_range(x[:, at]) for at in placed.joint.columns.values()]),
        most=size,
    )
    sought = [_likeliest(state, found) for state in states.values()]
    sums = _summed(list(states.values()), weighing, sought)
    if (effective := _effective(sums.whole)) < _MIN_EFFECTIVE:
        raise AnalysisError(
            f"only {effective:.0f} effective samples agree with the observations, and "
            f"{_MIN_EFFECTIVE} are needed; raise samples, or see whether an sd is too small"
        )
    results = {}
    for i, (name, seen) in enumerate(failures.items()):
        doubts = tuple(dict.fromkeys(kernel.doubt for kernel in seen.refining if kernel.doubt))
        result = _result(sums, i, sought[i])
        results[name] = replace(result, warnings=result.warnings + doubts)
    return Estimate(_moments(sums, weighing), results, effective)


def _backwards(
    posterior: Posterior, failure: Seen, dimension: int, stream: np.random.Generator
) -> Tempered:
    """To failure first, and then to the observations. A reading may have a second explanation,
    too rare to be in the posterior's population, in which most of the failures lie."""
    u, given, probability = stream.standard_normal((_FEW, dimension)), list[Seen](), 1.0
    for seen in (failure, *posterior.seen):
        floor = _FLOOR * (posterior.evidence if given else 1.0) / probability
        found = Tempering(given, stream, is_rough=True).towards(u, seen, floor)
        u, given, probability = found.u, [*given, seen], probability * found.probability
        if not found.reached:
            break
    return replace(found, probability=probability / posterior.evidence)


def _fitted(u: Array, seen: Sequence[Seen]) -> Proposal:
    return Proposal.fitted(u, np.full(len(u), 1 / len(u)), directions(u, seen))


def _range(x: Array) -> tuple[float, float]:
    low, high = np.quantile(x, [0.002, 0.998])
    spare = 0.1 * (high - low) + 1e-12 * abs(high) or 1.0
    return low - spare, high + spare


def _likeliest(state: LimitState, found: Mapping[str, Tempered]) -> Tempered:
    members = state.kernel.members if isinstance(state.kernel, Series) else [state]
    return max((found[m.name] for m in members), key=lambda each: (each.reached, each.bound))


def _effective(terms: Contributions) -> float:
    return terms.effective if terms.squares else 0.0


def _summed(states: list[LimitState], weighing: Weighing, sought: list[Tempered]) -> Sums:
    workers, kernels = current_workers(), [s.state.kernel for s in weighing.seen]
    workers.model = SharedModel([weighing, *kernels, *(state.kernel for state in states)])
    with closing(
        workers.map(partial(weigh_block, states, weighing), range(len(weighing)))
    ) as parts:
        sums = next(parts)
        for done in range(1, len(weighing)):
            needed = [own for own, each in zip(sums.failing, sought, strict=True) if each.reached]
            is_precise = min(map(_effective, [sums.whole, *needed])) >= _PRECISE
            if is_precise and done * _MOST_EXTENDED >= len(weighing):
                break
            sums.merge(next(parts))
    return sums


def _moments(sums: Sums, weighing: Weighing) -> dict[str, Moments]:
    found, total = {}, sums.whole.total
    for i, name in enumerate(weighing.placed.joint.columns):
        (first, second), (low, high) = sums.moments[i] / total, weighing.ranges[i]
        edges = np.linspace(low, high, BINS + 1)
        sd, density = math.sqrt(max(second - first**2, 0)), sums.bins[i] / total / np.diff(edges)
        found[name] = Moments(float(edges.mean() + first), sd, edges, density)
    return found


def _result(sums: Sums, number: int, sought: Tempered) -> MethodResult:
    failing, standing, whole = sums.failing[number], sums.standing[number], sums.whole
    pf, undefined = failing.total / whole.total, sums.undefined[number] / whole.total
    unseen = 3 / whole.effective  # the 95 % bound on what no sample shows
    if undefined > MAX_UNDEFINED:
        cause = f"the safety margin is undefined in {100 * undefined:.1f} % of the distribution"
        return MethodResult("failed", cause)
    if _effective(failing) < ENOUGH_FAILURES:
        bound = min(_ROUGH * max(sought.bound, _FLOOR), unseen)
        if not sought.reached and pf < bound / _ROUGH:
            return MethodResult(pf=0.0, pf_interval=(0.0, bound))
        cause = f"only {_effective(failing):.0f} effective samples fail, and {ENOUGH_FAILURES} are"
        return MethodResult("failed", f"{cause} needed; raise samples")
    if _effective(standing) < ENOUGH_FAILURES and pf > 0.5:
        return MethodResult(pf=1.0, pf_interval=(1 - min(unseen + _ROUGH * (1 - pf), 0.9), 1.0))
    warnings, beta = [], index_of(pf) if pf < 0.5 else -index_of(standing.total / whole.total)
    if not sought.is_sound or (sought.reached and sought.probability > _ROUGH * pf):
        warnings.append(
            "its search for failure did not settle, so some may have been missed; raise samples, "
            "or see whether an observation's sd is too small"
        )
    if index_of(max(pf - undefined, 0.0)) - beta > _DOUBTFUL:
        warnings.append(
            f"{100 * undefined / pf:.0f} % of its Pf is from samples whose safety margin is "
            "undefined, which count as failures"
        )
    interval = _interval(failing, standing)
    return MethodResult(beta=beta, pf=pf, pf_interval=interval, warnings=tuple(warnings))


def _interval(failing: Contributions, standing: Contributions) -> tuple[float, float]:
    """Student's, on the logarithm of the odds, whose two sums have no sample in common."""
    if not standing.squares:
        return 0.0, 1.0
    rough = min(failing, standing, key=_effective)
    dof = rough.squares**2 / rough.fourths if rough.fourths else 1.0
    factor = math.exp(student_95(dof) * math.sqrt(1 / failing.effective + 1 / standing.effective))
    low, high = (failing.total / standing.total * each for each in (1 / factor, factor))
    return low / (1 + low), high / (1 + high)
