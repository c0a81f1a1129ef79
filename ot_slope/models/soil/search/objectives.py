"""What a search minimises: the factor of safety, or β. And which surfaces differ."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ot_slope.dual import Array, Dual, value_of
from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.models.soil.section.slip_surface import grazes_crack
from ot_slope.models.soil.section.surfaces import Circles, Surfaces
from ot_slope.models.soil.slices.equilibrium import IMPLAUSIBLE, NO_ROOT, SOUND
from ot_slope.models.soil.slices.kernel import Mechanics, Solutions
from ot_slope.probability.first_order import first_order_sd, first_order_terms
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import MarginKind

# Its value for each of a batch of surfaces; infinite where one does not count as a slide.
Objective: TypeAlias = Callable[[Section, Surfaces], Array]

_NUMBERS_AT_ONCE = 2**20  # surfaces times variables


def in_batches(objective: Objective, size: int) -> Objective:
    def batched(section: Section, surfaces: Surfaces) -> Array:
        starts = range(0, len(surfaces), size)
        return np.concatenate([objective(section, surfaces[i : i + size]) for i in starts])

    return batched


@dataclass(frozen=True)
class WithRough:
    """An objective with a quicker stand-in, which a polyline search uses until its last stage."""

    exact: Objective
    rough: Objective

    def __call__(self, section: Section, surfaces: Surfaces) -> Array:
        return self.exact(section, surfaces)


class Factors:
    """The factor of safety in one sample, by default the means, where it is of that `grade`."""

    def __init__(
        self, method: Mechanics, inputs: SectionInputs, values: Values, grade: int = SOUND
    ) -> None:
        self._method, self._parameters, self._grade = (
            method,
            method.parameters(inputs, values),
            grade,
        )
        self.lowest_unsolved = np.inf  # by Bishop's method, where this one did not converge
        self.lowest_penalised = np.inf  # of the polylines
        self._polylines = self._unsolved = 0

    @property
    def unsolved_share(self) -> float:
        """Of the polylines so far."""
        return self._unsolved / max(self._polylines, 1)

    def __call__(self, section: Section, surfaces: Surfaces) -> Array:
        found = self._method.solve(section, surfaces, self._parameters)
        if self._method.is_rigorous and isinstance(surfaces, Circles):
            unsolved = found.estimate[found.grade == NO_ROOT]
            self.lowest_unsolved = np.fmin.reduce(unsolved, initial=self.lowest_unsolved)
        elif self._method.is_rigorous:
            self.lowest_penalised = min(
                self.lowest_penalised, _penalised(found).min(initial=np.inf)
            )
            self._polylines += len(surfaces)
            self._unsolved += int(np.isinf(found.factors(self._grade)).sum())
        return found.factors(self._grade)

    def penalised(self, section: Section, surfaces: Surfaces) -> Array:
        """As the factor of safety, but finite on unsound solutions, and falling towards the sound
        ones. A search by it can cross them to a small patch of sound ones beyond."""
        found = self._method.solve(section, surfaces, self._parameters)
        return np.minimum(found.factors(), _penalised(found))


def _penalised(found: Solutions) -> Array:
    """Of the unsound solutions alone. At λ = 0 the estimate is F itself."""
    penalty = np.where(found.grade == IMPLAUSIBLE, 1.005 - 2 * found.ratio.clip(-0.15, 0), 1.35)
    return np.where((found.grade < SOUND) & (found.estimate > 0), penalty * found.estimate, np.inf)


def index_objective(
    method: Mechanics, inputs: SectionInputs, joint: Joint, margin: MarginKind
) -> Objective:
    """FOSM's β."""
    values = joint.by_name(Dual.seed(joint.means[None]))
    parameters = method.parameters(inputs, values)
    depth = inputs.crack.depth.at(values) if inputs.crack else 0.0
    # As a deeper crack takes a shallow mass away, R − S tends to zero without any failure.
    reach = 3 * float(np.linalg.norm(first_order_terms(depth, joint)))

    def index(section: Section, surfaces: Surfaces) -> Array:
        solutions = method.solve(section, surfaces, parameters)
        found = solutions.response.margin_as(margin)
        beta = value_of(found) / first_order_sd(found, joint)
        # A surface that no variable touches has no index, whether it stands or not.
        counts = np.isfinite(beta) & np.isfinite(solutions.factors())
        return np.where(counts & ~grazes_crack(section, surfaces, reach), beta, np.inf)

    return in_batches(index, _NUMBERS_AT_ONCE // (joint.dimension + 64))


def gaps(points: Array) -> Array:
    """The widest between each two surfaces, over the larger one's chord. `points` is by surface,
    x or y, and point."""
    sizes = np.hypot(*(points[..., -1] - points[..., 0]).T)
    widest = np.hypot(*np.moveaxis(points[:, None] - points, 2, 0)).max(axis=2, initial=0)
    return widest / np.maximum(sizes[:, None], sizes)


def distinct(points: Array, share: float) -> list[int]:
    """The numbers of the surfaces whose `gaps` to each earlier one that is kept exceed `share`."""
    alike, kept = gaps(points) <= share, list[int]()
    for number in range(len(points)):
        kept += [] if alike[number, kept].any() else [number]
    return kept
