"""Each sample's least factor of safety, from the kept surfaces: a kernel for Bayesian updating."""

import numpy as np

from ot_slope.dual import Array, is_dual, value_of
from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.search.whole_slope.exploring import explore
from ot_slope.models.soil.search.whole_slope.kept_surfaces import KeptSurfaces
from ot_slope.probability.response import Response, not_converged

_LEARNT, _AUDITED, _MOST_KEPT = 32, 32, 12
_DOUBTFUL = 0.02  # of the factor of safety


class LeastKernel:
    """R is the factor of safety and S is 1. It is lowered by the share by which searches still
    found lower ones, on average, where it was last refined."""

    def __init__(self, kept: KeptSurfaces, seed: int) -> None:
        self._kept, self._shortfall, self.doubt = kept, 0.0, ""
        self._missed = explore(kept, seed).shortfall

    def __call__(self, values: Values) -> Response:
        table = self._kept.table_at({name: value_of(own) for name, own in values.items()})
        least = table.min(axis=0)
        unsolved = not_converged(np.isinf(least))
        if any(map(is_dual, values.values())):
            least = self._kept.ratios(table.argmin(axis=0), values)
        return Response(least * (1 - self._shortfall), 1.0, (unsolved,))

    def refine(self, u: Array) -> float:
        """At those of the points `u` that are nearest to the limit state surface."""
        kept, u = self._kept, np.unique(u, axis=0)
        before = kept.table(u).min(axis=0)
        nearest = np.argsort(np.abs(before - 1), kind="stable")[: _LEARNT + _AUDITED]
        learnt, audited = u[nearest[::2]], u[nearest[1::2]]
        if not len(audited):
            return 0.0
        kept.search(learnt[0])
        kept.descend(learnt, kept.table(learnt), _MOST_KEPT)
        table = kept.table(audited)
        least, used = kept.descend(audited, table), before[nearest[1::2]] * (1 - self._shortfall)
        self._shortfall = float(np.mean(np.nan_to_num(1 - least / table.min(axis=0))))
        missed = self._shortfall + self._missed
        self.doubt = (
            f"its check did not pass: searches found factors of safety {100 * missed:.0f} % lower "
            "than those of the surfaces that it kept"
        ) * bool(missed > _DOUBTFUL)
        return float(np.mean(np.nan_to_num(1 - least / used)))
