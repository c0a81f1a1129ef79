import numpy as np
import pytest
from support.models import EVERY_INPUT_RANDOM

from ot_slope import Study
from ot_slope.dual import tangent_of
from ot_slope.models import MODELS


@pytest.mark.parametrize("name", EVERY_INPUT_RANDOM)
def test_gradients_match_central_differences(name):
    study = Study.from_dict(EVERY_INPUT_RANDOM[name])
    assert not study._base.model.variables.fixed, "every input must be random"
    for state in study.limit_states.values():
        joint, size = state.joint, state.joint.dimension
        x = joint.to_physical(np.random.default_rng(0).standard_normal((3, size)))
        exact = state.respond(x, gradient=True)
        steps = np.diag(1e-4 * joint.sds)
        moved = [(state.respond(x + step), state.respond(x - step)) for step in steps]
        for part in ("resistance", "load", "margin", "continuous_margin"):
            if getattr(exact, part) is None:
                continue
            # Per standard deviation, so that one tolerance suits inputs in any units.
            slopes = tangent_of(getattr(exact, part), size) * joint.sds
            differences = np.transpose(
                [(getattr(up, part) - getattr(down, part)) / 2e-4 for up, down in moved]
            )
            tolerance = 1e-6 * np.abs(differences).max()
            np.testing.assert_allclose(slopes, differences, atol=tolerance, err_msg=part)
        public = np.ravel(state.function.gradient(x[0]))
        np.testing.assert_allclose(public, tangent_of(exact.margin, size)[0], atol=1e-12)


def test_every_model_has_a_row():
    assert {study["model"]["type"] for study in EVERY_INPUT_RANDOM.values()} == set(MODELS)
