"""A cheap stand-in for the safety margin, fitted within `budget` calls and then sampled."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import comb
from typing import Self

import numpy as np
import openturns as ot
from scipy import special

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.inputs.quantity import Values
from ot_slope.methods.algorithm import NotApplicable
from ot_slope.methods.from_openturns.adapter import OpenTURNSMethod
from ot_slope.methods.result import MethodResult
from ot_slope.methods.sampling.importance import ImportanceSampling
from ot_slope.methods.sampling.markov_chains import Chains
from ot_slope.methods.sampling.subset import SubsetSimulation
from ot_slope.methods.settings import Analysis
from ot_slope.probability.joint import Joint
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Response

Margins = Callable[[Array], Array]  # at rows of standard normal space

_TESTS = 12  # of the calls, which measure the error
_LARGE_ERROR, _FAR = 0.1, 10.0  # in β
_CALLS_PER_VARIABLE, _SAMPLES = 4, 20_000
_POPULATION, _MAX_LEVELS = 500, 16
_FIRST_SPREAD, _BATCH, _SURE = 2.5, 6, 0.01
_MAX_TERMS, _DEGREES = 500, (1, 2, 3, 5, 8, 12)


class _Surrogate(OpenTURNSMethod):
    most_variables = 30
    _budget = Analysis().budget

    @classmethod
    def _for_study(cls, event: ot.RandomVector, analysis: Analysis) -> Self:
        method = super()._for_study(event, analysis)
        method._budget = analysis.budget
        return method

    @abstractmethod
    def _fit(self, calls: int) -> tuple[Margins, MethodResult]:
        """The stand-in, and any figures that it gives of itself."""

    def _run(self) -> MethodResult:
        if self._budget < (needed := _TESTS + _CALLS_PER_VARIABLE * (self._joint.dimension + 1)):
            raise NotApplicable(f"it needs a budget of at least {needed} calls")
        margins, own = self._fit(self._budget - _TESTS)
        found, error = self._sampled(margins), self._error(margins)
        said = (
            "it never fails, so nothing tests it"
            if error == np.inf
            else f"it is out by about {error:.2g} in β"
        )
        return replace(
            own,
            beta=found.beta,
            pf=found.pf,
            importance=own.importance or found.importance,
            surrogate_error=error,
            warnings=()
            if error <= _LARGE_ERROR
            else (f"the surrogate is poor, as {said}; raise budget, or sample the model",),
        )

    def _true(self, u: Array) -> Array:
        return self._margins(self._joint.to_physical(u))

    def _state_of(self, margins: Margins) -> LimitState:
        kernel = partial(_respond, margins, self._joint)
        return LimitState("surrogate", kernel, self._joint.standardised(), exact_gradient=False)

    def _sampled(self, margins: Margins) -> MethodResult:
        for kind in (ImportanceSampling, SubsetSimulation):
            sampler = kind(self._state_of(margins), samples=_SAMPLES, seed=self._seed)
            sampler._conclude(sampler._solve)
            if sampler._outcome.pf is not None:
                return sampler._outcome
        raise AnalysisError(f"the surrogate could not be sampled: {sampler._outcome.message}")

    def _near_failure(self, margins: Margins) -> Array:
        """Likely points on both sides of the surrogate's limit state surface. They are new after
        each call of the model, so that no test is of a point that it was fitted to."""
        chains = Chains(
            self._state_of(margins), np.random.default_rng([self._seed, self._evaluations])
        )
        population = chains.start(_POPULATION)
        for _ in range(_MAX_LEVELS):
            if (threshold := float(np.quantile(population.margins, 0.1))) <= 0:
                break
            population, _ = chains.grow(population.below(threshold), _POPULATION, threshold, 0.4)
        return np.unique(population.u, axis=0)

    def _error(self, margins: Margins) -> float:
        """How far its limit state surface lies from the true one, in standard deviations."""
        u = self._near_failure(margins)
        if len(set(np.sign(margins(u)))) < 2:
            return np.inf
        u = u[np.argsort(np.abs(margins(u)))[: _TESTS // 2]]
        slopes = np.transpose(
            [margins(u + move) - margins(u - move) for move in 0.01 * np.eye(u.shape[1])]
        )
        across = _LARGE_ERROR * slopes / np.linalg.norm(slopes, axis=1, keepdims=True)
        # By the true margin's own secant: a poor fit may be far steeper, and so seem close.
        safer, worse = self._true(u + across), self._true(u - across)
        distances = _LARGE_ERROR * np.abs(safer + worse) / np.abs(safer - worse)
        return float(np.sqrt(np.mean(np.fmin(distances, _FAR) ** 2)))


def _respond(margins: Margins, joint: Joint, values: Values) -> Response:
    return Response(margins(np.column_stack([values[name] for name in joint.columns])))


def _hypercube(dimension: int, count: int) -> Array:
    return np.array(ot.LHSExperiment(ot.Normal(dimension), count).generate())


class Kriging(_Surrogate):
    name = "kriging"
    label = "Kriging"
    summary = "a Gaussian process, refined where the safety margin's sign is in doubt"

    def _fit(self, calls: int) -> tuple[Margins, MethodResult]:
        size = self._joint.dimension
        u = _FIRST_SPREAD * _hypercube(size, min(max(24, _CALLS_PER_VARIABLE * size), calls))
        true, wide = self._true(u), _FIRST_SPREAD * _hypercube(size, _POPULATION)
        if not (scale := true.std()) > 0:
            raise NotApplicable("the safety margin does not change with the random variables")
        model, sure = ot.MaternModel([4.0] * size, 2.5), 0
        while True:
            model.setNuggetFactor(1e-8)
            fitter = ot.GaussianProcessFitter(
                u, true[:, None] / scale, model, ot.LinearBasisFactory(size).build()
            )
            fitter.setOptimizationBounds(ot.Interval([0.5] * size, [50.0] * size))
            fitter.run()
            regression = ot.GaussianProcessRegression(fitter.getResult())
            regression.run()
            fitted = regression.getResult()
            margins, model = (
                partial(_evaluated, fitted.getMetaModel(), scale),
                fitted.getCovarianceModel(),
            )
            near = self._near_failure(margins)
            points = np.vstack([near, wide])
            variance = ot.GaussianProcessConditionalCovariance(
                fitted
            ).getConditionalMarginalVariance(points)
            mean = margins(points) / scale
            doubt = special.ndtr(-np.abs(mean) / np.sqrt(np.ravel(variance).clip(1e-30)))
            # A far point matters only if it is about as likely as those near failure.
            doubt[len(near) :] *= (
                np.linalg.norm(wide, axis=1) < np.median(np.linalg.norm(near, axis=1)) + 1
            )
            sure = (sure + 1) * bool(doubt.sum() < _SURE * np.sum(mean[: len(near)] < 0))
            if sure == 2 or len(u) >= calls:
                return margins, MethodResult()
            chosen = _far_apart(points, doubt, min(max(_BATCH, size), calls - len(u)))
            u, true = np.vstack([u, chosen]), np.append(true, self._true(chosen))


def _evaluated(function: ot.Function, scale: float, points: Array) -> Array:
    return scale * np.ravel(function(np.ascontiguousarray(points)))


def _far_apart(points: Array, doubt: Array, count: int) -> Array:
    """The most doubtful, each lessening the doubt about its neighbours."""
    chosen, doubt = [], doubt + 1e-12
    for _ in range(count):
        chosen.append(points[doubt.argmax()])
        doubt = doubt * -np.expm1(-np.sum((points - chosen[-1]) ** 2, axis=1))
    return np.array(chosen)


class Chaos(_Surrogate):
    name = "chaos"
    label = "Chaos"
    summary = "a sparse polynomial chaos: Pf and Sobol' indices"

    def _fit(self, calls: int) -> tuple[Margins, MethodResult]:
        joint, size = self._joint, self._joint.dimension
        u = _hypercube(size, calls)
        true = self._true(u)
        if not (scale := true.std()) > 0:
            raise NotApplicable("the safety margin does not change with the random variables")
        # Polynomials of a bounded variable converge far sooner than those of its normal score.
        bounded = np.array(
            [
                m.distribution.getRange().getFiniteUpperBound()[0]
                and m.distribution.getRange().getFiniteLowerBound()[0]
                for m in joint.marginals
            ],
            dtype=bool,
        )
        laws = [ot.Uniform() if own else ot.Normal() for own in bounded]

        def inputs(u: Array) -> Array:
            return np.where(bounded, 2 * special.ndtr(u) - 1, u)

        fits = [
            _expansion(inputs(u), true / scale, laws, terms)
            for degree in _DEGREES
            if (terms := comb(size + degree, degree)) <= _MAX_TERMS
        ]
        best = min(fits, key=lambda fit: min(fit.getErrorHistory()))
        function, own = best.getMetaModel(), MethodResult()
        if joint.score_correlation is None and size == len(joint.columns):
            indices = ot.FunctionalChaosSobolIndices(best)
            first, total = (
                np.array([get(i) for i in range(size)])
                for get in (indices.getSobolIndex, indices.getSobolTotalIndex)
            )
            own = MethodResult(
                importance=joint.shares(total),
                first_order=joint.named(first),
                total_order=joint.named(total),
            )
        return lambda u: _evaluated(function, scale, inputs(u)), own


def _expansion(
    x: Array, y: Array, laws: list[ot.Distribution], terms: int
) -> ot.FunctionalChaosResult:
    basis = ot.OrthogonalProductPolynomialFactory(laws)
    selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    strategies = ot.FixedStrategy(basis, terms), ot.LeastSquaresStrategy(selection)
    algorithm = ot.FunctionalChaosAlgorithm(x, y[:, None], ot.JointDistribution(laws), *strategies)
    algorithm.run()
    return algorithm.getResult()
