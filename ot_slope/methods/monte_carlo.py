"""Crude Monte Carlo."""

import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Self

import numpy as np
import openturns as ot

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.inputs.table import read_table
from ot_slope.methods.algorithm import Algorithm, Progress
from ot_slope.methods.result import MethodResult, index_of
from ot_slope.methods.sampling import Blocks, Moments, binomial_interval
from ot_slope.methods.settings import Analysis
from ot_slope.probability.joint import Joint
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Outcome, Response

MOST_UNDEFINED = 0.01  # of the samples
_KEPT_SAMPLES = 100_000  # whose factors of safety are kept for the histogram
_LEAST_EXPLAINED = 0.5  # of the margin's variance, for a linear fit to rank the variables
_OUTCOMES = {Outcome.SAFE: "safe", Outcome.FAILS: "failures", Outcome.UNDEFINED: "failures"}


class MonteCarlo(Algorithm):
    """The share of exactly `samples` random points that fail, with its 95 % interval.

    The importance factors are the squared slopes of the margin's linear regression on the
    variables' normal scores. OpenTURNS' global generator is neither read nor changed.
    """

    name = "mc"
    label = "Monte Carlo"
    summary = "Monte Carlo sampling, with a 95 % interval"
    on_systems = "directly"

    def __init__(self, event: ot.RandomVector, *, samples: int = 100_000, seed: int = 0) -> None:
        super().__init__(event)
        counts = {"samples": samples, "seed": seed}
        given = {key: n.item() if isinstance(n, np.generic) else n for key, n in counts.items()}
        checked = read_table(Analysis, given)
        self._blocks = Blocks(checked.samples, self._joint.dimension, checked.seed)

    @classmethod
    def _for_study(cls, event: ot.RandomVector, analysis: Analysis) -> Self:
        return cls(event, samples=analysis.samples, seed=analysis.seed)

    @classmethod
    def _run_together(cls, algorithms: Sequence[Self], progress: Progress) -> None:
        """Limit states over the same variables share each block, and so the model's work on it."""
        groups: dict[Joint, list[Self]] = defaultdict(list)
        for algorithm in algorithms:
            groups[algorithm._joint].append(algorithm)
        for done, group in enumerate(groups.values()):
            start = time.perf_counter()
            tallies = [_Tally(member._state, member._blocks) for member in group]
            for number in range(len(group[0]._blocks)):
                _add_block(tallies, number)
                progress((done + (number + 1) / len(group[0]._blocks)) / len(groups))
            seconds = (time.perf_counter() - start) / len(group)
            for member, tally in zip(group, tallies, strict=True):
                member._evaluations = tally.samples
                member._conclude(tally.result, Exception, seconds)

    def _solve(self) -> MethodResult:
        tally = _Tally(self._state, self._blocks)
        for number in range(len(self._blocks)):
            _add_block([tally], number)
        self._evaluations = tally.samples
        return tally.result()


@np.errstate(all="ignore")
def _add_block(tallies: Sequence["_Tally"], number: int) -> None:
    if not (running := [tally for tally in tallies if tally.error is None]):
        return
    joint = running[0].state.joint
    u = running[0].blocks.draw(number)
    values = joint.by_name(joint.to_physical(u))
    for tally in running:
        try:
            tally.add(u, tally.state.kernel(values))
        except Exception as error:  # raised with the result, so that the others are not lost
            tally.error = error


class _Tally:
    """All that is remembered of the samples so far; its size does not depend on their number."""

    def __init__(self, state: LimitState, blocks: Blocks) -> None:
        self.state, self.blocks = state, blocks
        self.error: Exception | None = None
        self.samples = self.failures = 0
        self.special: Counter[tuple[str, Outcome]] = Counter()
        self.margin, self.factor = Moments(), Moments()
        self.cross_products = np.zeros(blocks.dimension)
        self.checkpoints = np.unique(np.geomspace(1, blocks.samples, 160).round().astype(np.int64))
        self.failures_at: list[int] = []
        self.kept_factors: list[Array] = []
        self.kept_failed: list[Array] = []

    def add(self, u: Array, response: Response) -> None:
        count = len(u)
        margin = np.broadcast_to(response.margin, count)
        failed = ~(margin > 0) if self.state.fails_at_zero else ~(margin >= 0)  # NaN fails
        sized = np.True_
        for condition in response.met:
            holds = np.broadcast_to(condition.holds, count)
            self.special[condition.name, condition.outcome] += int(np.count_nonzero(holds))
            if condition.distance is None:
                sized = sized & ~holds
        if not sized.all():
            u, margin = u[sized], margin[sized]
        self.cross_products += np.einsum("ni,n->i", u, self.margin.add(margin))
        if (factor := response.factor_of_safety) is not None:
            factor = np.broadcast_to(factor, count)
            finite = np.isfinite(factor)
            self.factor.add(factor if finite.all() else factor[finite])
        if (room := _KEPT_SAMPLES - self.samples) > 0:
            self.kept_failed.append(failed[:room])
            self.kept_factors.append(
                np.broadcast_to(response.margin if factor is None else factor, count)[:room]
            )
        for checkpoint in self.checkpoints[len(self.failures_at) :]:
            if checkpoint > self.samples + count:
                break
            so_far = np.count_nonzero(failed[: checkpoint - self.samples])
            self.failures_at.append(self.failures + int(so_far))
        self.failures += int(np.count_nonzero(failed))
        self.samples += count

    def result(self) -> MethodResult:
        if self.error is not None:
            raise self.error
        self._refuse_many_undefined()
        pf = self.failures / self.samples
        warnings = [
            f"{count:,} of {self.samples:,} samples count as {_OUTCOMES[outcome]}: {name}"
            for (name, outcome), count in self.special.items()
        ]
        explained = np.sum(self.cross_products**2) / (self.margin.count * self.margin.squares)
        if explained < _LEAST_EXPLAINED:
            warnings.append(
                f"a linear fit explains only {100 * explained:.0f} % of the margin's variance, "
                "so its importance factors mean little"
            )
        joint = self.state.joint
        varies = (self.margin.sd or 0.0) > 1e-14 * abs(self.margin.mean)
        importance = joint.importance(np.zeros(joint.dimension), self.cross_products)
        return MethodResult(
            beta=index_of(pf) if 0 < pf < 1 else None,
            pf=pf,
            pf_interval=binomial_interval(self.failures, self.samples),
            importance=importance if varies else {},
            failures=self.failures,
            special_samples={name: count for (name, _), count in self.special.items()} or None,
            fs_mean=self.factor.mean if self.factor.count else None,
            fs_sd=self.factor.sd,
            warnings=tuple(warnings if varies else warnings[: len(self.special)]),
            trace={
                "blocks": self.blocks,
                "history": (self.checkpoints, self.failures_at),
                "outcomes": np.concatenate(self.kept_factors),
                "failed": np.concatenate(self.kept_failed),
            },
        )

    def _refuse_many_undefined(self) -> None:
        kinds = {name: n for (name, why), n in self.special.items() if why is Outcome.UNDEFINED}
        undefined = sum(kinds.values())
        if undefined > MOST_UNDEFINED * self.samples:
            raise AnalysisError(
                f"{undefined:,} of {self.samples:,} samples have no margin ({', '.join(kinds)}), "
                f"which is more than {100 * MOST_UNDEFINED:g} %"
            )
