"""A small basis of displacement fields that stands in for the full solve.

The basis starts from the solution at the means and its sensitivities. It then grows by the
corrections that the worst of a set of trial samples need, a few to each factorisation. Every
sample's error is estimated from its residual, weighed by the adjoint solutions of the few sums
of stress that the limit states depend on.

Where layers differ or the water table moves, the fields are too many to follow. The basis then
takes in adjoint solutions too: the error of a sum is the product of the field's and its adjoint's.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ot_slope import dual
from ot_slope.dual import Array, Dual, Value, value_of
from ot_slope.inputs.quantity import Values, sample_count
from ot_slope.models.soil.fem.full_solve import AtMeans, factorise, stiffness_at, unbalanced
from ot_slope.probability.shared_analysis import batches

_ADDED_AT_ONCE = 6
_SHORTLIST = 60
_LARGEST = 400
_GROWTH, _TURNS = 60, 3  # the most that a set of trials may add in one turn, and its turns
_NUMBERS_AT_ONCE = 1_000_000  # in the samples' reduced matrices
_TRAINED_TO = 0.7  # of the tolerance


class _Equations(NamedTuple):
    parts: Array  # of the stiffness, one for each modulus
    loads: list[Any]
    size: int


class ReducedBasis:
    """`operator` gives what is wanted of the unknowns. The columns of `adjoints` weigh a residual
    into errors that must stay under `tolerance`; the basis learns other samples' adjoints for the
    columns of `sums`, which weigh the unknowns. Trial samples come in widening sets, each of
    which leaves a size of basis; a sample is solved with the smallest that is good enough."""

    def __init__(
        self,
        means: AtMeans,
        operator: Any,
        adjoints: Array,
        sums: Array,
        mirrored: bool,
        trials: list[Values],
        tolerance: float,
    ) -> None:
        self._body, self._mirrored, self.tolerance = means.body, mirrored, tolerance
        self._moduli_at_means = np.array(self._body.moduli({}))
        self._stiffness = stiffness_at(self._body, {})
        self._adjoints, self._sums = adjoints, sums
        first = means.unknowns(mirrored)
        self._basis = np.empty((first.shape[0], 0))
        self._parts = np.empty((len(self._body.stiffnesses), adjoints.shape[1], 0))
        self._loads = [replace(p, shape=(p.shape.T @ self._adjoints).T) for p in self._body.loads]
        self._extend(np.hstack([value_of(first), dual.tangent_of(first, 0)[:, 0]]))
        self._operator, self._trials = operator, [each for each in trials for _ in range(_TURNS)]
        # After each turn, what the operator gives of the basis, and its equations. Those are kept,
        # not cut from later ones, so that no digit depends on how far the training has gone.
        self._tiers: list[tuple[Array, _Equations] | None] = []

    @property
    def size(self) -> int:
        return self._basis.shape[1]

    def observe(self, values: Values, checked: bool = True) -> tuple[Value, Array, int]:
        """What the operator gives for each sample, whether that can be trusted, and the largest
        size of basis that it took. Unless `checked`, the smallest is trusted."""
        count, size = sample_count(values), 0
        found: Value = np.zeros((self._operator.shape[0], count))
        trusted = np.zeros(count, dtype=bool)
        for tier, trials in enumerate(self._trials):
            (left,) = np.nonzero(~trusted)
            if not len(left):
                break
            if tier == len(self._tiers):  # a wider set is trained on only once a sample needs it
                self._train(trials)
                self._tiers.append(self._new_tier())
            if not (own := self._tiers[tier]):
                continue
            some = {name: column[left] for name, column in values.items()}
            observed, equations = own
            amounts, error = self._solve(some, equations)
            found = dual.with_columns(found, left, dual.applied(observed, amounts))
            size = equations.size
            trusted[left] = (error < self.tolerance) | (not checked)
        return found, trusted, size

    def _new_tier(self) -> tuple[Array, _Equations] | None:
        """None if the basis has not grown."""
        if any(tier and tier[1].size == self.size for tier in self._tiers):
            return None
        return self._operator @ self._basis, self._equations

    @property
    def _equations(self) -> _Equations:
        return _Equations(self._parts, self._loads, self.size)

    def _solve(self, values: Values, equations: _Equations) -> tuple[Value, Array]:
        """The amount of each field, and the estimated error."""
        parts = batches(values, _NUMBERS_AT_ONCE // max(equations.size, 1) ** 2)
        amounts, errors = zip(
            *(self._solve_batch(part, equations) for part, _ in parts), strict=True
        )
        return np.concatenate(amounts, axis=1), np.concatenate(errors)

    def _solve_batch(self, values: Values, equations: _Equations) -> tuple[Value, Array]:
        body, count = self._body, sample_count(values)
        moduli = body.moduli(values)
        plain = np.array([np.broadcast_to(value_of(modulus), count) for modulus in moduli])
        probes = self._adjoints.shape[1]  # their rows come first
        parts, loads, size = equations
        force = np.broadcast_to(body.force(loads, values, self._mirrored), (probes + size, count))
        matrices = np.tensordot(plain.T, parts[:, probes:], 1)
        amounts = np.linalg.solve(matrices, value_of(force)[probes:].T[..., None])[..., 0].T
        residual = force - dual.plus(
            *(m * (part @ amounts) for m, part in zip(moduli, parts, strict=True))
        )
        # The adjoints are not the sample's own; a greater contrast magnifies the error.
        ratios = plain[1::2] / self._moduli_at_means[1::2, None]
        contrast = ratios.max(axis=0) / ratios.min(axis=0)
        error = np.abs(value_of(residual)[:probes]).max(axis=0) * contrast
        if dual.is_dual(residual):
            tangent = np.linalg.solve(matrices, residual.tangent[probes:].swapaxes(0, 1))
            return Dual(amounts, tangent.swapaxes(0, 1)), error
        return amounts, error

    def _train(self, samples: Values) -> None:
        """Grow until the samples are met. Trying them all costs more than a factorisation once
        the basis is large, so most rounds try only those that were worst."""
        largest = min(self.size + _GROWTH, _LARGEST)
        while (size := self.size) < largest and sample_count(samples := self._unmet(samples)):
            worst = _first(samples, _SHORTLIST)
            while self.size < largest and sample_count(worst) and self._learn_from(worst):
                worst = self._unmet(worst)
            if self.size == size:
                break

    def _unmet(self, samples: Values) -> Values:
        """The worst first."""
        if not sample_count(samples):
            return samples
        error = self._solve(samples, self._equations)[1]
        order = np.argsort(-error)[: np.sum(error > _TRAINED_TO * self.tolerance)]
        return {name: column[order] for name, column in samples.items()}

    def _learn_from(self, samples: Values) -> bool:
        """Add the corrections of the first few, by the factors of the very first."""
        size = self.size
        chosen = _first(samples, max(_ADDED_AT_ONCE, size // 10))
        u = self._basis @ self._solve(chosen, self._equations)[0]
        factor = factorise(self._body, chosen)
        self._extend(factor.solve(unbalanced(self._body, chosen, self._mirrored, u)))
        self._extend(factor.solve(self._sums), most=sample_count(chosen))
        return self.size > size

    def _extend(self, fields: Array, most: int = _LARGEST) -> None:
        """Add what is newest in `fields`, orthonormal in the energy at the means."""
        if not fields.size:
            return
        old, body = self.size, self._body
        energies = np.sum(fields * (self._stiffness @ fields), axis=0)
        fields = fields[:, energies > 0] / np.sqrt(energies[energies > 0])
        for _ in range(2):  # once leaves too much rounding
            fields = fields - self._basis @ (self._basis.T @ (self._stiffness @ fields))
            energies, ways = np.linalg.eigh(fields.T @ (self._stiffness @ fields))
            kept = np.flatnonzero(energies > 1e-12)[-most:]
            fields = fields @ (ways[:, kept] / np.sqrt(energies[kept]))
        self._basis, probes = np.hstack([self._basis, fields]), self._adjoints.shape[1]
        added = fields.shape[1]
        self._parts = np.pad(self._parts, ((0, 0), (0, added), (0, added)))
        for part, stiffness in zip(self._parts, body.stiffnesses, strict=True):
            forces = stiffness @ fields
            part[:, old:] = np.vstack([self._adjoints.T @ forces, self._basis.T @ forces])
            part[probes + old :] = part[probes:, old:].T
        self._loads = [
            replace(own, shape=np.vstack([own.shape, (whole.shape.T @ fields).T]))
            for own, whole in zip(self._loads, body.loads, strict=True)
        ]


def _first(values: Values, count: int) -> Values:
    return {name: column[:count] for name, column in values.items()}
