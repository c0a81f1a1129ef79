"""Sobol' indices of the safety margin."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ot_slope.dual import Array
from ot_slope.methods.algorithm import NotApplicable
from ot_slope.methods.result import MethodResult
from ot_slope.methods.sampling import special_samples
from ot_slope.methods.sampling.accumulation import Evaluated, OnCommonPoints, Total
from ot_slope.methods.sampling.base import CommonSampler
from ot_slope.methods.sampling.blocks import Blocks
from ot_slope.methods.sampling.estimates import student_95
from ot_slope.probability.joint import Joint

_MIN_PAIRS = 30
_MAX_LEFT_OUT = 0.01  # of the samples
_WIDE = 0.2  # an interval's width, past which an index hardly ranks its variable


@dataclass(frozen=True)
class Pairs(Blocks):
    """`samples` pairs of points A and B; then, for each variable, A with that variable from B.

    OpenTURNS' estimators need this design whole in memory, and take no group of columns.
    """

    groups: tuple[int | slice, ...]

    @property
    def points_per_pair(self) -> int:
        return len(self.groups) + 2

    @property
    def size(self) -> int:
        return max(1, super().size // self.points_per_pair)

    def draw(self, number: int) -> Array:
        a, b = self.stream(number).standard_normal((2, self.dimension, self.count(number)))
        u = np.repeat(a[:, None], self.points_per_pair, axis=1)
        u[:, 1] = b
        for place, columns in enumerate(self.groups, 2):
            u[columns, place] = b[columns]
        return u.reshape(self.dimension, -1).T


@dataclass
class Variances:
    """Sums of terms whose means are the margin's variance, then each variable's first-order part
    of it, then each one's total part. All are made of differences, so the mean plays no part."""

    pairs: int
    sums: Array
    squares: Array
    products: Array  # with the first term
    size: float  # the largest margin
    valueless: int
    special: special_samples.Special

    @classmethod
    def of(cls, pairs: Pairs, block: Evaluated) -> Self:
        count, response = len(block.u), block.response
        kept = special_samples.has_value(response, count).reshape(pairs.points_per_pair, -1)
        margins = np.broadcast_to(response.margin, count).reshape(kept.shape)[:, kept.all(axis=0)]
        a, b, mixed = margins[0], margins[1], margins[2:]
        change = mixed - a
        terms = np.vstack([(b - a) ** 2 / 2, change * (b - a - change / 2), change**2 / 2])
        return cls(
            len(a),
            terms.sum(axis=1),
            (terms**2).sum(axis=1),
            (terms * terms[0]).sum(axis=1),
            float(np.abs(margins).max(initial=0.0)),
            int(np.count_nonzero(~kept)),
            special_samples.special_in(response, count),
        )

    def merge(self, later: Self) -> None:
        self.pairs += later.pairs
        self.sums += later.sums
        self.squares += later.squares
        self.products += later.products
        self.size = max(self.size, later.size)
        self.valueless += later.valueless
        self.special.update(later.special)

    def indices(self) -> tuple[Array, Array]:
        """First-order then total indices, and their 95 % intervals by the delta method."""
        ratios = self.sums / self.sums[0]
        scatter = self.squares - 2 * ratios * self.products + ratios**2 * self.squares[0]
        errors = student_95(self.pairs - 1) * np.sqrt(scatter.clip(0)) / self.sums[0]
        intervals = np.column_stack([ratios - errors, ratios + errors])
        return ratios[1:].clip(0, 1), intervals[1:].clip(0, 1)


class Sobol(CommonSampler):
    """The share of the variance of R − S that each variable causes: alone (`first_order`), and
    with its interactions (`total_order`). It gives no β or Pf.

    `importance` holds the total indices over their sum. It evaluates at most `samples` points.
    """

    name = "sobol"
    label = "Sobol'"
    summary = "Sobol' indices: each variable's share of the variance of R − S"
    gives_pf = False
    _work = OnCommonPoints(Variances.of)

    def _blocks(self) -> Pairs:
        joint = self._joint
        if not _independent(joint):
            raise NotApplicable("a variance cannot be shared out among correlated variables")
        groups = tuple(joint.columns.values())
        if self._samples < (fewest := _MIN_PAIRS * (len(groups) + 2)):
            raise NotApplicable(f"it needs at least {fewest:,} samples for these variables")
        pairs = self._samples // (len(groups) + 2)
        return Pairs(
            pairs,
            joint.dimension,
            self._seed,
            groups,
            most=self._block_limit(self._state.block_size),
        )

    def _result_of(self, total: Total[Variances], pairs: Pairs) -> MethodResult:
        found: Variances = self._counted(total, pairs, pairs.points_per_pair)
        warnings = _checked(found, pairs.start(total.blocks) * pairs.points_per_pair)
        indices, intervals = found.indices()
        if (widest := np.ptp(intervals, axis=1).max()) > _WIDE:
            warnings.append(f"its indices are uncertain by up to {widest / 2:.2f}; raise samples")
        names = list(self._joint.columns)
        first, totals, first_interval, total_interval = (
            dict(zip(names, half.tolist(), strict=True))
            for whole in (indices, intervals)
            for half in np.split(whole, 2)
        )
        summed = sum(totals.values())
        return MethodResult(
            importance={name: index / summed for name, index in totals.items()} if summed else {},
            first_order=first,
            total_order=totals,
            first_order_interval=first_interval,
            total_order_interval=total_interval,
            special_samples=special_samples.special_by_name(found.special),
            warnings=tuple(warnings),
        )


def _checked(found: Variances, samples: int) -> list[str]:
    """Warnings about the samples; raises if they give no variance to share out."""
    special_samples.refuse_many_undefined(found.special, samples)
    kinds = ", ".join(kind.label for kind in found.special)
    count = f"{found.valueless:,} of {samples:,} samples"
    valueless = f"the safety margin has no value in {count} ({kinds})"
    if found.valueless > _MAX_LEFT_OUT * samples or found.pairs < 2:
        raise NotApplicable(valueless)
    if not np.isfinite(found.squares).all():
        raise NotApplicable("the safety margin's tails are too heavy for it to have a variance")
    if np.sqrt(found.sums[0] / found.pairs) <= 1e-14 * found.size:
        raise NotApplicable("the safety margin does not change with the random variables")
    return [f"{valueless}, which it leaves out"] if found.valueless else []


def _independent(joint: Joint) -> bool:
    """Whether the variables are; the columns of one variable need not be."""
    if joint.score_correlation is None:
        return joint.dimension == 1 or bool(joint.distribution.hasIndependentCopula())
    between = joint.score_correlation.copy()
    for columns in joint.columns.values():
        between[columns, columns] = 0
    return not between.any()
