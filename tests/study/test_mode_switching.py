from pytest import approx
from support.models import BLOCK
from support.rock import mine, run

from ot_slope import Study
from ot_slope.study.mode_switching import switch_caveat


def caveat(model):
    (state,) = Study.from_dict({"model": model}).limit_states.values()
    return switch_caveat(state)


def tight(sets, fisher_k):
    model = mine(sets, friction={"mean": 40, "sd": 2})
    return model | {"sets": [each | {"fisher_k": fisher_k} for each in model["sets"]]}


def test_form_is_right_and_unflagged_on_a_block_that_keeps_its_mode():
    result = run(tight("123", 3000), "form")
    # φ − θ is nearly normal, and a tight Fisher pole tilts by 1/√K radians each way.
    beta = 5 / (2**2 + 57.296**2 / 3000) ** 0.5
    assert result["limit_states"]["1+2+3"]["methods"]["form"]["beta"] == approx(beta, abs=1e-3)
    assert "another failure mode" not in str(result["warnings"])


def test_form_is_flagged_where_another_mode_saves_the_samples_that_it_fails():
    result = run(mine("123"), "form", "mc", samples=20_000)
    found = result["limit_states"]["1+2+3"]
    assert found["methods"]["form"]["pf"] > 1.3 * found["methods"]["mc"]["pf"]
    assert "another failure mode" in found["comparison"]["note"]


def test_fosm_alone_is_flagged_and_sampling_alone_is_not():
    assert "another failure mode" in str(run(mine("234"), "fosm")["warnings"])
    assert "another failure mode" not in str(run(mine("234"), "mc", samples=1000)["warnings"])


def test_a_switch_is_found_where_failures_are_rare():
    model = tight("234", 1000)
    assert run(model, "mc")["limit_states"]["2+3+4"]["methods"]["mc"]["pf"] < 1e-3
    assert caveat(model)


def test_a_model_with_one_mode_has_no_caveat():
    assert caveat(BLOCK) is None
