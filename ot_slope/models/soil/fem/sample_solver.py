"""One solve per sample for all stress checks: reduced where that is good enough, or else full."""

from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from scipy import linalg, sparse

from ot_slope.dual import Array, Value, applied, with_columns
from ot_slope.inputs.quantity import Values, sample_count
from ot_slope.models.soil.fem.full_solve import AtMeans, factorise, seeded, solve, unseeded
from ot_slope.models.soil.fem.limit_states import StressCheck
from ot_slope.models.soil.fem.reduced_basis import ReducedBasis
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import Condition, Outcome, Response
from ot_slope.probability.shared_analysis import batches
from ot_slope.workers.counts import WorkCounts, record

ALLOWED_ERROR = 1e-4  # in a factor of safety
_TOLERANCES = (
    0.4,
    0.04,
)  # of that, on the estimate; the second is tried if the basis fails its test
# Sets of trial samples, by number and spread in standard space: the bulk of a sample, its tails,
# and as far as FORM's probes go.
_TRIALS = ((300, 1.0), (800, 1.6), (300, 4.0))
_TEST_SAMPLES, _TEST_SPREAD = 4, 1.6
_JUDGES = 3
_FAR = 6.0  # a spread that shows whether a variable can reach a value at all
_MANY_FULL_SOLVES, _NOTABLE_SHARE = 100, 0.02
_ANY = "any basis"
_MIN_LOAD = 1.0  # kPa or kN/m; where there is hardly any stress, errors are taken against this


class SampleSolver:
    """The stress checks that share a direction of the seismic force."""

    def __init__(
        self,
        means: AtMeans,
        checks: dict[str, StressCheck],
        mirrored: bool,
        joint: Joint,
        wanted: Any = None,
        allowed: float | None = None,
    ) -> None:
        """`wanted` is an operator on the unknowns, for `observed`. The checks then only stand in
        for the surfaces that will read it."""
        self._means, self._body, self._checks = means, means.body, checks
        self._mirrored, self._joint, self._allowed = mirrored, joint, allowed or ALLOWED_ERROR
        parts = [check.operator for check in checks.values()]
        self._starts = np.cumsum([0, *(part.shape[0] for part in parts)])
        self._operator = sparse.vstack(parts + [wanted] * (wanted is not None), format="csr")
        self._tested_error, self._stand_in = 0.0, wanted is not None
        self._name = mirrored, self._stand_in  # a model counts for each solver apart

    def observed(self, values: Values, checked: bool) -> Value:
        """What is `wanted`, with a column for each sample of the body's own variables."""
        return self._strains(values, self._body.is_elastic(values), checked)[self._starts[-1] :]

    def __call__(self, values: Values) -> dict[str, Response]:
        elastic = self._body.is_elastic(values)
        if self._means.holds_for(values):
            strains = self._means.observed(self._operator, values, self._mirrored)
        else:
            own = self._strains(seeded(self._body, values), elastic)
            strains = unseeded(self._body, own, values)
        unsolved = Condition("no elastic solution", Outcome.UNDEFINED, ~elastic)
        return {
            name: replace(response, conditions=(unsolved, *response.conditions))
            for name, response in self._read(strains, values).items()
        }

    def report(self, counts: WorkCounts) -> dict[str, Any] | None:
        """How the basis did; None if nothing has needed it."""
        if not counts.sums[self._name, "samples"]:
            return None
        largest = {key: counts.maxima[self._name, key] for key in ("size", "error")}
        return largest | {"full_solves": counts.sums[self._name, "full_solves"]}

    def _read(self, strains: Value, values: Values) -> dict[str, Response]:
        responses = {}
        for (name, check), start in zip(self._checks.items(), self._starts, strict=False):
            count = len(check.places.elements)
            parts = [strains[start + i * count : start + (i + 1) * count] for i in range(3)]
            responses[name] = check.read(parts, values)
        return responses

    def _strains(self, values: Values, elastic: Array, checked: bool = True) -> Value:
        # A sample with no solution is solved at the means instead, and then marked.
        values = {
            n: np.where(elastic, column, self._means.means[n]) for n, column in values.items()
        }
        size = 0
        if self._basis:
            strains, trusted, size = self._basis.observe(values, checked)
        else:
            trusted = np.zeros(sample_count(values), dtype=bool)
            strains = np.zeros((self._operator.shape[0], len(trusted)))
        for i in np.flatnonzero(~trusted).tolist():
            strains = with_columns(strains, np.array([i]), self._in_full(values, i))
        name, in_full = self._name, int(np.count_nonzero(~trusted))
        sums: dict[tuple[Any, str], int] = {
            (name, "samples"): len(trusted),
            (name, "full_solves"): in_full,
        }
        sums |= {(_ANY, key): count for (_, key), count in sums.items()}
        record(sums, maxima={(name, "size"): size, (name, "error"): self._tested_error})
        return strains

    def _in_full(self, values: Values, sample: int) -> Value:
        one = {name: column[sample : sample + 1] for name, column in values.items()}
        unknowns = solve(self._body, factorise(self._body, one), one, self._mirrored)
        return applied(self._operator, unknowns)

    @cached_property
    def _basis(self) -> ReducedBasis | None:
        """The first that passes its test against full solves; None if none does."""
        rng = np.random.default_rng(0)
        trials = [self._samples(rng, count, spread) for count, spread in _TRIALS]
        trials.append(self._nearly_incompressible(rng))
        tests = self._samples(rng, 1000, _TEST_SPREAD)
        tests = {name: column[:_TEST_SAMPLES] for name, column in tests.items()}
        count = sample_count(tests)
        exact = self._read(np.hstack([self._in_full(tests, i) for i in range(count)]), tests)
        adjoints, sums = self._adjoints(rng, exact)
        for tolerance in _TOLERANCES:
            basis = ReducedBasis(
                self._means,
                self._operator,
                adjoints,
                sums,
                self._mirrored,
                trials,
                tolerance * self._allowed,
            )
            strains, trusted, _ = basis.observe(tests)
            errors = [_error(r, exact[name]) for name, r in self._read(strains, tests).items()]
            self._tested_error = float(np.max(errors, initial=0.0, where=trusted))
            if self._tested_error < self._allowed:
                return basis
        return None

    def _adjoints(
        self, rng: np.random.Generator, exact: dict[str, Response]
    ) -> tuple[Array, Array]:
        """Those that judge the basis, and the sums whose own it may learn. Once it has, only the
        adjoints of other samples can still see an error."""
        body, scales = self._body, self._scales(exact)
        sums = self._on_unknowns([own.probes() for own in self._checks.values()], scales)
        is_simple = len(body.present) == 1 and all(part.wets_at is None for part in body.loads)
        if is_simple or self._stand_in:
            return self._means.factor.solve(sums), sums[:, :0]
        local = self._on_unknowns([own.local_probes() for own in self._checks.values()], scales)
        adjoints = [self._means.factor.solve(local)]
        for one, _ in islice(batches(self._samples(rng, 1000, _TEST_SPREAD), 1), _JUDGES):
            stiffer = min(body.lame(i, one)[1] / body.lame(i, {})[1] for i in body.present)
            adjoints.append(stiffer * factorise(body, one).solve(sums))
        return np.hstack(adjoints), sums

    def _scales(self, exact: dict[str, Response]) -> list[Array]:
        """Over them, the errors of a check's sums are about those of its factor of safety."""
        at_means = self({})
        if self._stand_in:  # for surfaces near failure, whose load is their resistance
            return [np.maximum(_scale(own), own.resistance) for own in at_means.values()]
        # A bare margin may be zero at the means, so it has its size in the `exact` samples.
        return [_scale(exact[name] if own.load is None else own) for name, own in at_means.items()]

    def _on_unknowns(self, probes: list[Array], scales: list[Array]) -> Array:
        blocks = linalg.block_diag(*map(np.divide, probes, scales))
        return self._operator[: self._starts[-1]].T @ blocks

    def _samples(self, rng: np.random.Generator, count: int, spread: float) -> Values:
        joint = self._joint
        u = spread * rng.standard_normal((count, joint.dimension))
        values = joint.by_name(joint.to_physical(u))
        elastic = np.broadcast_to(self._body.is_elastic(values), count)
        return {name: values[name][elastic] for name in self._body.variables}

    def _nearly_incompressible(self, rng: np.random.Generator) -> Values:
        """Where Poisson's ratio can pass 0.5, FORM's probes close in on that edge."""
        samples = dict(self._samples(rng, *_TRIALS[-1]))
        joint, body = self._joint, self._body
        far = joint.by_name(joint.to_physical(_FAR * rng.standard_normal((100, joint.dimension))))
        for i in body.present:
            if (name := body.layers[i].poisson.variable) and far[name].max() > 0.499:
                edge = 0.5 - 10 ** -rng.uniform(2, 6.5, len(samples[name]))  # then rounding rules
                samples[name] = np.where(rng.random(len(edge)) < 0.5, edge, samples[name])
        return samples


def many_full_solves(counts: WorkCounts) -> list[str]:
    """A warning, if there were."""
    samples, in_full = (counts.sums[_ANY, key] for key in ("samples", "full_solves"))
    if in_full <= max(_MANY_FULL_SOLVES, _NOTABLE_SHARE * samples):
        return []
    return [
        f"the reduced basis was not accurate enough for over {_NOTABLE_SHARE:.0%} of the "
        "samples, and each of those took a full solve; the result is unharmed, but a "
        "larger mesh_size, fewer samples or less scatter in stiffness would be quicker"
    ]


def _scale(response: Response) -> Array:
    """The load, unless it is so small that the factor of safety means little; for a bare margin,
    its largest size."""
    size = np.abs(response.resistance)
    scale = size.max() if response.load is None else np.maximum(np.abs(response.load), size / 10)
    return np.maximum(scale, _MIN_LOAD)


def _error(found: Response, exact: Response) -> Array:
    """In the factor of safety, as a fraction where that exceeds 1; for a bare margin, relative."""
    scale = _scale(exact)
    if exact.load is None:
        return np.abs(found.margin - exact.margin) / scale
    factor = exact.resistance / np.copysign(scale, exact.load)
    change = found.resistance - exact.resistance - factor * (found.load - exact.load)
    return np.abs(change) / scale / np.maximum(np.abs(factor), 1.0)
