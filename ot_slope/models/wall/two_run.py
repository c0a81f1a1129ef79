"""Iseki, Yamamoto and Fukushima's shortcut: β from the derivative by K_A alone."""

import numpy as np

from ot_slope.dual import value_of
from ot_slope.methods.algorithm import Algorithm, NotApplicable
from ot_slope.methods.result import MethodResult, probability_of
from ot_slope.models.wall.limit_states import WallKernel
from ot_slope.probability.first_order import first_order_terms

# Their curve of Q̄_KA was not available; these lines, in %, fit their Table 1 within 0.2.
_LINES = {"bending": (84.57, 12.227), "buckling": (89.89, 11.984)}
FACTORS = (1.0, 3.0)  # of safety, between which the lines hold
RATIOS = (0.79, 1.09)  # of the shortcut to FOSM's β, over their walls


def mean_dominance(mode: str, factor_of_safety: float) -> float:
    """Q̄_KA as a fraction: K_A's mean importance factor ("dominance ratio") over their walls."""
    at_zero, fall = _LINES[mode]
    return (at_zero - fall * factor_of_safety) / 100


class TwoRun(Algorithm):
    """β′ = (R̄ − S̄) / √((σ_KA·∂Z/∂K_A)² / Q̄_KA), their (3), with the derivative at the mean.

    The paper's second run only serves to get that derivative. Ours comes with all the others, so
    the shortcut is checked against FOSM's β at no further cost.
    """

    name = "two-run"
    label = "Two-run"
    summary = "Iseki's shortcut, from the active earth pressure coefficient alone"

    def _solve(self) -> MethodResult:
        kernel, joint = self._state.kernel, self._joint
        if not isinstance(kernel, WallKernel):
            raise NotApplicable("it cannot take a model factor")
        if kernel.mode not in _LINES:
            raise NotApplicable("Iseki et al. give it for bending and buckling only")
        active = [name for name in kernel.active_variables if name in joint.columns]
        if len(active) != 1:
            raise NotApplicable(f"it needs exactly one random `active` variable, not {len(active)}")
        response = self._respond(joint.means[None], gradient=True)
        factor = float(response.first_factor)
        if not FACTORS[0] < factor < FACTORS[1]:
            raise NotApplicable(f"it holds for factors of safety from 1 to 3, not {factor:.3g}")
        terms = first_order_terms(response.margin, joint)
        if not (own := abs(terms[joint.columns[active[0]]])) > 0:
            raise NotApplicable(f"the safety margin does not change with {active[0]}")
        dominance, mean = mean_dominance(kernel.mode, factor), value_of(response.margin).item()
        beta = float(mean * np.sqrt(dominance) / own)
        ratio = float(beta / mean * np.sqrt(terms @ joint.pearson @ terms))
        shares = joint.shares(terms**2)
        warnings: tuple[str, ...] = ()
        if shares[active[0]] < max(shares.values()) or not RATIOS[0] <= ratio <= RATIOS[1]:
            warnings = (
                f"its assumption does not hold: K_A ({active[0]}) has an importance factor of "
                f"{100 * shares[active[0]]:.0f} % where it assumes {100 * dominance:.0f} %, "
                f"so its β is {ratio:.2f} times that of FOSM",
            )
        return MethodResult(
            beta=beta,
            pf=probability_of(beta),
            dominance=dominance,
            ratio_to_fosm=ratio,
            warnings=warnings,
        )
