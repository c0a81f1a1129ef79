"""β as what a search minimises, on the elastic stresses at the means."""

from functools import partial

import numpy as np

from ot_slope.dual import Array, value_of
from ot_slope.models.soil.fem.on_stresses import OnStresses
from ot_slope.models.soil.search.objectives import Objective, in_batches
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.probability.first_order import SparseLinearisation
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import MarginKind

_BATCH = 400  # surfaces at a time: their arrays then stay in the processor's cache


def index_objective(stresses: OnStresses, joint: Joint, margin: MarginKind) -> Objective:
    """FOSM's β."""

    def index(section: Section, surfaces: Surfaces) -> Array:
        linearisation = SparseLinearisation(joint, partial(stresses, section, surfaces))
        response = stresses(section, surfaces, linearisation.values)
        found = response.margin_as(margin)
        beta = value_of(found) / linearisation.sd(found)
        # A surface that no variable touches has no index, whether it stands or not.
        return np.where(np.isfinite(beta) & (response.load > 0), beta, np.inf)

    size = max(32 if joint.random_fields else 8, 2 * _BATCH // (joint.dimension + 2))
    return in_batches(index, size)
