"""FORM where the safety margin jumps across zero."""

import numpy as np
from pytest import approx

import ot_slope
from ot_slope.methods.design_point.at_jumps import nearest_failure


def test_the_corner_of_a_region_is_found_from_signs_alone():
    def margins(u):
        return np.where((u[:, 0] > 3) & (u[:, 1] > 4), -1.0, 1.0)

    found = nearest_failure(margins, np.array([[5.0, 5, 2, -3, 1]]))
    assert np.linalg.norm(found) == approx(5, abs=0.01)


def nearest_failing_sample(state, spread):
    u = spread * np.random.default_rng(1).standard_normal((200_000, state.joint.dimension))
    return np.linalg.norm(u[state.respond(state.joint.to_physical(u)).margin < 0], axis=1).min()


def test_each_of_the_papers_blocks_has_a_design_point_that_no_failed_sample_beats():
    study = ot_slope.load("mine-slope-vector")
    for name in ("1+2+4", "2+3+4", "2+3+5"):  # the last cannot move at the medians
        form, state = ot_slope.FORM(study.limit_states[name].event), study.limit_states[name]
        form.run()
        (point, *_), beta = form.getResult().trace["design_points"], form.getResult().beta
        assert 0 < beta < nearest_failing_sample(state, beta / 2)
        beyond = point * 1.02 + 0.01 * np.random.default_rng(0).standard_normal((200, len(point)))
        assert (state.respond(state.joint.to_physical(beyond)).margin < 0).any()
