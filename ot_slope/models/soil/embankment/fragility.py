"""Kitaura's closed-form fragility curve, and its integral over the hazard."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from ot_slope.dual import Array, Dual, Value, tangent_of, value_of
from ot_slope.errors import AnalysisError
from ot_slope.inputs.quantity import quantities_of
from ot_slope.methods.algorithm import Algorithm, NotApplicable
from ot_slope.methods.result import MethodResult, index_of, probability_of
from ot_slope.models.soil.embankment.mechanics import retained
from ot_slope.models.soil.slices.kernel import SurfaceKernel
from ot_slope.models.soil.slices.parameters import Parameters
from ot_slope.probability.first_order import first_order_terms
from ot_slope.probability.marginal import Marginal
from ot_slope.probability.model_factor import Factored

_FITTED_AT = np.array([0.0, 0.5, 1.0])  # the means are linear in k, and the variances quadratic
_SCORES = np.linspace(-9, 9, 7201)  # sides of the cells of the hazard's integral
_MIN_RESOLVED = 1e-15  # by those cells, of Pf or of 1 − Pf
_CURVE_POINTS = 101
_FAR = 0.3  # in β


class Fragility(Algorithm):
    """Pf(k) = Φ((S̄ − R̄)/√(σ_R² + σ_S²)), his (11) to (15), integrated over the density of k.

    As in the paper, R and S are taken as normal and as independent of each other, and tan φ is
    taken to first order.
    """

    name = "fragility"
    label = "Fragility"
    summary = "Kitaura's closed-form Pf(k), integrated over the hazard"

    def _solve(self) -> MethodResult:
        kernel, joint = self._state.kernel, self._joint
        if isinstance(kernel, Factored):
            raise NotApplicable("it cannot take a model factor")
        if not isinstance(kernel, SurfaceKernel):
            raise NotApplicable("its closed form is for one fixed surface")
        self._need_moments(joint.sds)
        hazard = self._hazard(kernel)
        means, variances, shared, terms = zip(
            *(self._moments(kernel, k) for k in _FITTED_AT), strict=True
        )
        if not np.isfinite([*means, *variances]).all():
            raise AnalysisError("R or S is undefined at the means")
        if not (hazard or any(variances)):
            raise NotApplicable("the safety margin does not change with the random variables")
        mean = Polynomial.fit(_FITTED_AT, means, 1)
        variance = Polynomial.fit(_FITTED_AT, variances, 2)

        def index(k: Array) -> Array:
            return mean(k) / np.sqrt(variance(k).clip(1e-300))

        yields_at = -mean(0.0) / (mean(1.0) - mean(0.0))
        beta: float | None
        if hazard:
            k, weights = _cells(hazard, yields_at)
            pf, furthest = special.ndtr(-index(k)) @ weights, hazard.from_score(np.array([3.5]))[0]
            resolved = min(pf, 1 - pf) > _MIN_RESOLVED
            pf, beta = (pf, index_of(pf)) if resolved else (round(pf), None)
        else:
            k = np.ravel(kernel.slip.section.inputs.seismic.at(joint.by_name(joint.means[None])))
            beta, furthest = float(index(k)[0]), 1.5 * k[0]
            pf, weights = probability_of(beta), np.ones(1)
        curve = np.linspace(0, max(furthest, np.fmin(1.5 * yields_at, 1.0), 0.1), _CURVE_POINTS)
        unresolved = f"Pf is within {_MIN_RESOLVED:g} of {pf:g}, too near for it to give a β"
        warnings = [unresolved] if beta is None else []
        # The same integral, with the covariance of R and S that the paper leaves out.
        full = (variance(k) - 2 * Polynomial.fit(_FITTED_AT, shared, 2)(k)).clip(1e-300)
        fuller = index_of(special.ndtr(-mean(k) / np.sqrt(full)) @ weights)
        if beta is not None and abs(np.clip(fuller, -8, 8) - np.clip(beta, -8, 8)) > _FAR:
            figure = "over 8" if fuller > 8 else f"{fuller:z.2f}"
            warnings.append(
                "fragility takes R and S as independent, though they share inputs such as the unit "
                f"weight. Without that assumption β is {figure}, not "
                f"{beta:z.2f}; quote another method"
            )
        likeliest = np.atleast_1d(k[np.argmax(np.log(weights) - index(k) ** 2 / 2)])
        return MethodResult(
            beta=beta,
            pf=float(pf),
            importance=self._importance(hazard, likeliest, mean, terms),
            curve={"seismic": curve.tolist(), "pf": special.ndtr(-index(curve)).tolist()},
            warnings=tuple(warnings),
        )

    def _importance(
        self, hazard: Marginal | None, at: Array, mean: Polynomial, terms: Sequence[Array]
    ) -> dict[str, float]:
        """Shares of σ_R² + σ_S² and of the hazard's own part, `at` the design value of k."""
        joint = self._joint
        sides = terms[0] + at * (terms[-1] - terms[0])
        parts = [joint.variances(side, joint.pearson) for side in sides]
        if hazard:
            own = (mean(1.0) - mean(0.0)) * hazard.slope(hazard.to_score(at))
            parts[0][joint.marginals.index(hazard)] = own[0] ** 2
        return joint.shares(parts[0] + parts[1])

    def _hazard(self, kernel: SurfaceKernel) -> Marginal | None:
        """The distribution of k; None if it is fixed."""
        inputs, joint = kernel.slip.section.inputs, self._joint
        name = inputs.seismic.variable
        if inputs.seismic.variables and not name:
            raise NotApplicable(
                "it needs the seismic coefficient as one variable, not an expression"
            )
        if not isinstance(column := joint.columns.get(name or ""), int):
            return None
        uses = sum(name in quantity.variables for *_, quantity in quantities_of(inputs, "model"))
        if uses > 1 or np.count_nonzero(joint.pearson[column]) > 1:
            raise NotApplicable("it needs the seismic coefficient independent of the other inputs")
        return joint.marginals[column]

    def _moments(self, kernel: SurfaceKernel, seismic: float) -> tuple[float, float, float, Array]:
        """At one seismic coefficient: R̄ − S̄; σ_R² + σ_S²; the covariance of R and S; and a row for
        each of those two, of its slope by each variable times that one's standard deviation."""
        joint, method, slip = self._joint, kernel.method, kernel.slip
        self._evaluations += 1
        self._gradient_evaluations += 1
        values = joint.by_name(Dual.seed(joint.means[None]))
        shaken = partial(Parameters, slip.section.inputs, values, seismic, False, method.pressures)
        response = method.solve(slip.section, slip.surface, shaken(**method.readings))
        scatter = joint.sds[:, None] * np.linalg.cholesky(joint.pearson)

        def covariance(value: Value) -> Array:
            terms = tangent_of(value, joint.dimension).reshape(-1, joint.dimension) @ scatter
            return terms @ terms.T

        variance = covariance(response.resistance).item() + covariance(response.load).item()
        shared = (variance - covariance(response.resistance - response.load).item()) / 2
        # His (13) takes the variance of the product N′(1 − U) tan φ in full, not to first order.
        normal, tan_friction = method.bases(slip, shaken())
        factors = normal, method.bases(slip, shaken(friction=retained))[1], tan_friction
        squares = [np.outer(value_of(factor), value_of(factor)) for factor in factors]
        a, b, c = map(covariance, factors)
        variance += np.sum(a * b * (c + squares[2]) + c * (a * squares[1] + b * squares[0]))
        terms = np.array([first_order_terms(side, joint) for side in response[:2]])
        return np.ravel(value_of(response.resistance - response.load))[0], variance, shared, terms


def _cells(hazard: Marginal, yields_at: float) -> tuple[Array, Array]:
    """Each cell's k and probability. One side lies at `yields_at`, where the curve may step."""
    step = hazard.to_score(np.array([yields_at] if np.isfinite(yields_at) else [hazard.mean]))
    sides = np.union1d(_SCORES, step.clip(_SCORES[0], _SCORES[-1]))
    middles = (sides[:-1] + sides[1:]) / 2
    weights = np.diff(sides) * np.exp(-(middles**2) / 2)
    return hazard.from_score(middles), weights / weights.sum()
