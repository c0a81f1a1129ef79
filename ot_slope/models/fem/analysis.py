"""One solve per sample for all the gauges: reduced where that is good enough, or else full."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ot_slope.dual import Array, Value, value_of
from ot_slope.inputs.quantity import Values
from ot_slope.models.fem.gauges import Gauge
from ot_slope.models.fem.reduced import ReducedBasis, with_columns
from ot_slope.models.fem.solution import AtMeans, applied, factorise, seeded, solve, unseeded
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import Condition, Outcome, Response

ALLOWED_ERROR = 1e-4  # in a factor of safety
_TOLERANCES = (4e-5, 4e-6)  # on the estimate; the second is tried if a check fails
_TRIALS = 400
_SPREADS = (1.6, 4.0)  # of the trial samples: as wide as sampling goes, then as FORM's probes go
_CHECKS = 4
_LEAST_LOAD = 1.0  # kPa or kN/m; where there is hardly any stress, errors are taken against this


class Analysis:
    """The gauges that share a direction of the seismic force."""

    def __init__(
        self, means: AtMeans, gauges: dict[str, Gauge], mirrored: bool, joint: Joint
    ) -> None:
        self._means, self._body, self._gauges = means, means.body, gauges
        self._mirrored, self._joint = mirrored, joint
        parts = [self._body.strains(gauge.places) for gauge in gauges.values()]
        self._operator = sparse.vstack(parts, format="csr")
        self._starts = np.cumsum([0, *(part.shape[0] for part in parts)])
        self.full_solves = 0  # for samples that the basis was not trusted with
        self.checked_error: float | None = None

    def __call__(self, values: Values) -> dict[str, Response]:
        elastic = self._body.is_elastic(values)
        if self._means.holds_for(values):
            strains = self._means.observed(self._operator, values, self._mirrored)
        else:
            strains = unseeded(
                self._body, self._strains(seeded(self._body, values), elastic), values
            )
        unsolved = Condition("no elastic solution", Outcome.UNDEFINED, ~elastic)
        return {
            name: replace(response, conditions=(unsolved, *response.conditions))
            for name, response in self._read(strains, values).items()
        }

    def report(self) -> dict[str, Any] | None:
        """How the basis did; None if nothing has needed it."""
        if self.checked_error is None:
            return None
        size = self._basis.size if self._basis else 0
        return {"size": size, "error": self.checked_error, "full_solves": self.full_solves}

    def _read(self, strains: Value, values: Values) -> dict[str, Response]:
        responses = {}
        for (name, gauge), start in zip(self._gauges.items(), self._starts, strict=False):
            count = len(gauge.places.elements)
            parts = [strains[start + i * count : start + (i + 1) * count] for i in range(3)]
            responses[name] = gauge.read(parts, values)
        return responses

    def _strains(self, values: Values, elastic: Array) -> Value:
        # A sample with no solution is solved at the means instead, and then marked.
        values = {
            n: np.where(elastic, column, self._means.means[n]) for n, column in values.items()
        }
        if self._basis:
            strains, trusted = self._basis.observe(values)
        else:
            trusted = np.zeros(len(value_of(next(iter(values.values())))), dtype=bool)
            strains = np.zeros((self._operator.shape[0], len(trusted)))
        for i in np.flatnonzero(~trusted).tolist():
            self.full_solves += 1
            strains = with_columns(strains, np.array([i]), self._in_full(values, i))
        return strains

    def _in_full(self, values: Values, sample: int) -> Value:
        one = {name: column[sample : sample + 1] for name, column in values.items()}
        unknowns = solve(self._body, factorise(self._body, one), one, self._mirrored)
        return applied(self._operator, unknowns)

    @cached_property
    def _basis(self) -> ReducedBasis | None:
        """The first that passes its check against full solves; None if none does."""
        rng = np.random.default_rng(0)
        trials = [self._samples(rng, _TRIALS, spread) for spread in _SPREADS]
        checks = self._samples(rng, 100, _SPREADS[0])
        checks = {name: column[:_CHECKS] for name, column in checks.items()}
        count = len(next(iter(checks.values())))
        exact = self._read(np.hstack([self._in_full(checks, i) for i in range(count)]), checks)
        probes = self._probes()
        for tolerance in _TOLERANCES:
            basis = ReducedBasis(
                self._means, self._operator, probes, self._mirrored, trials, tolerance
            )
            strains, trusted = basis.observe(checks)
            errors = [_error(r, exact[name]) for name, r in self._read(strains, checks).items()]
            self.checked_error = float(np.max(errors, initial=0.0, where=trusted))
            if self.checked_error < ALLOWED_ERROR:
                return basis
        return None

    def _probes(self) -> Array:
        """Each gauge's sums of stress over its load at the means, so that their errors are about
        those of its factor of safety."""
        at_means = self({})
        blocks = []
        for name, gauge in self._gauges.items():
            response = at_means[name]
            load = 0.0 if response.load is None else abs(response.load.item())
            blocks.append(
                gauge.probes() / max(load, abs(response.resistance.item()) / 10, _LEAST_LOAD)
            )
        return sparse.block_diag(blocks).toarray()

    def _samples(self, rng: np.random.Generator, count: int, spread: float) -> Values:
        joint = self._joint
        u = spread * rng.standard_normal((count, joint.dimension))
        values = joint.by_name(joint.to_physical(u))
        elastic = np.broadcast_to(self._body.is_elastic(values), count)
        return {name: values[name][elastic] for name in self._body.variables}


def _error(found: Response, exact: Response) -> Array:
    """In the factor of safety, as a fraction where that exceeds 1; for a bare margin, relative."""
    if exact.load is None:
        return np.abs(found.margin - exact.margin) / np.maximum(np.abs(exact.margin).max(), 1.0)
    factor = exact.resistance / exact.load
    return np.abs(found.resistance / found.load - factor) / np.maximum(np.abs(factor), 1.0)
