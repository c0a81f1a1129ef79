"""What a search minimises: the factor of safety, or β."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from ot_slope.dual import Array, value_of
from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.models.soil.slices.equilibrium import EstimatedResponse
from ot_slope.probability.first_order import SparseLinearisation
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import MarginKind, Response

# A model's R and S for a batch of surfaces, with the variables at one point.
Mechanics = Callable[[Section, Surfaces, Values], Response]
# Its value for each of a batch of surfaces; not finite where one is no slide.
Objective: TypeAlias = Callable[[Section, Surfaces], Array]

_BATCH = 400  # surfaces at a time: their arrays then stay in the processor's cache
_ROUNDING = 1e8  # a factor of safety this large has nothing but rounding for its load


def in_batches(objective: Objective, size: int = _BATCH) -> Objective:
    return partial(_batched, objective, size)


def _batched(objective: Objective, size: int, section: Section, surfaces: Surfaces) -> Array:
    starts = range(0, len(surfaces), size)
    return np.concatenate([objective(section, surfaces[i : i + size]) for i in starts])


def factor_objective(mechanics: Mechanics) -> Objective:
    """The factor of safety at the means."""
    return in_batches(partial(_factor, mechanics))


def _factor(mechanics: Mechanics, section: Section, surfaces: Surfaces) -> Array:
    found = np.asarray(mechanics(section, surfaces, {}).factor_of_safety)
    return np.where(found < _ROUNDING, found, np.nan)


def index_objective(mechanics: Mechanics, joint: Joint, margin: MarginKind) -> Objective:
    """FOSM's β."""

    def index(section: Section, surfaces: Surfaces) -> Array:
        linearisation = SparseLinearisation(joint, partial(mechanics, section, surfaces))
        response = mechanics(section, surfaces, linearisation.values)
        found = response.margin_as(margin)
        beta = value_of(found) / linearisation.sd(found)
        # A surface that no variable touches has no index, whether it stands or not.
        return np.where(np.isfinite(beta) & (response.load > 0), beta, np.nan)

    return in_batches(
        index, max(32 if joint.random_fields else 8, 2 * _BATCH // (joint.dimension + 2))
    )


_NOTICEABLE = 0.01  # of the factor of safety


class ConvergenceWatch:
    """Remembers the lowest factor of safety, and the lowest estimate where none converged."""

    def __init__(self, mechanics: Mechanics) -> None:
        self._mechanics, self._solved, self._unsolved = mechanics, np.inf, np.inf

    def __call__(self, section: Section, surfaces: Surfaces, values: Values) -> Response:
        response = self._mechanics(section, surfaces, values)
        if isinstance(response, EstimatedResponse):
            factor = np.asarray(response.factor_of_safety)
            in_lieu = np.where(np.isnan(factor) & (response.load > 0), response.estimate, np.nan)
            self._solved = np.fmin.reduce(factor, initial=self._solved)
            self._unsolved = np.fmin.reduce(in_lieu, initial=self._unsolved)
        return response

    @property
    def warnings(self) -> list[str]:
        if not self._unsolved < (1 - _NOTICEABLE) * self._solved:
            return []
        return [
            "the search passed over circles on which the method did not converge, and for which "
            f"Bishop's method gives a factor of safety as low as {self._unsolved:.3g}; the result "
            'may be unsafe: compare with method = "bishop", or add a tension crack'
        ]
