"""Keeping account of the surfaces that a search passes over because its method fails on them."""

import numpy as np

from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.search.objectives import Mechanics
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.models.soil.slices.equilibrium import EstimatedResponse
from ot_slope.probability.response import Response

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
