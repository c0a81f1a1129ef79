import numpy as np
import pytest
from scipy.special import ndtr
from support.models import EVERY_INPUT_RANDOM
from support.rock import mine
from support.study_tables import formula_tables

from ot_slope import FORM, Study, StudyError

SERIES = {"analysis.system": "series"}


def system_of(tables, **settings):
    changes = SERIES | {f"analysis.{key}": value for key, value in settings.items()}
    return Study.from_dict(tables, changes).run().to_dict()["limit_states"]["system"]


@pytest.mark.parametrize(
    ("a", "b", "pf"),
    [
        ("2 - x", "1000 * (2.5 - y)", 1 - ndtr(2) * ndtr(2.5)),
        ("2 - x", "5 - 2*x", ndtr(-2)),
        ("2 - x", "1 + x", ndtr(-2) + ndtr(-1)),
        ("-1 - x", "2 + x", ndtr(1) + ndtr(-2)),
        ("0 - x", "0 - 0.6*x - 0.8*y", 0.75 - np.arcsin(0.6) / (2 * np.pi)),  # Sheppard's formula
        ("7 - x", "7 - y", 2 * ndtr(-7)),
        ("2 - x", "3", ndtr(-2)),
    ],
)
def test_planes_meet_the_closed_form(a, b, pf):
    methods = system_of(formula_tables({"a": a, "b": b}, "xy"), samples=20_000)["methods"]
    for name in ("fosm", "form"):
        assert methods[name]["pf"] == pytest.approx(pf, rel=1e-4, abs=0)
        assert methods[name]["beta"] * (0.5 - pf) > 0
    assert methods["mc"]["pf"] == pytest.approx(pf, abs=4 * np.sqrt(pf * (1 - pf) / 20_000))
    assert methods["pem"]["status"] == "skipped"


def test_correlated_inputs_correlate_members_that_fail_at_the_means():
    tables = formula_tables({"a": "-1 - x", "b": "-0.5 - y"}, "xy")
    tables["correlation"] = [{"between": ["x", "y"], "rho": 0.6}]
    methods = system_of(tables, methods=["fosm", "form"])["methods"]
    assert [r["pf"] for r in methods.values()] == pytest.approx([0.891] * 2, abs=1e-3)  # quadrature


def test_its_factor_of_safety_is_the_least_of_its_members():
    sides = {"a": {"resistance": "6", "load": "3 + x"}, "b": {"resistance": "15 + y", "load": "10"}}
    system = system_of(formula_tables(sides, "xy"))
    assert (system["factor_of_safety"], system["load"], system["members"]) == (
        1.5,
        None,
        ["a", "b"],
    )


def test_uncertain_means_move_every_member():
    tables = formula_tables({"a": "x", "b": "2 - y"}, "xy")
    tables["variables"]["x"] = {"mean": 2, "sd": 1, "mean_cov": 0.25}
    found = system_of(tables, methods=["form"])["methods"]["form"]["uncertain_means"]
    pf = 1 - ndtr(np.array([1.5, 2.5])) * ndtr(2)
    assert found == pytest.approx({"pf_mean": pf.mean(), "pf_cov": pf.std() / pf.mean()}, rel=1e-4)


def test_a_member_that_cannot_fail_leaves_the_margin_its_slope():
    tables = formula_tables({"a": "10 - 2*x", "b": "3"})
    state = Study.from_dict(tables, SERIES).limit_states["system"]
    assert state.function([1.0])[0] == pytest.approx(4)
    assert state.function.gradient([1.0])[0, 0] == pytest.approx(-1)
    algorithm = FORM(state.event)
    algorithm.run()
    assert algorithm.getResult().beta == pytest.approx(5)


def test_an_undefined_member_is_not_taken_for_safe():
    system = system_of(formula_tables({"a": "3 - x", "b": "sqrt(y + 1)"}, "xy"), methods=["mc"])
    assert system["methods"]["mc"]["status"] == "failed"


MODELS = {name: EVERY_INPUT_RANDOM[name] for name in ("wall", "slope", "key blocks")}
_FEM = EVERY_INPUT_RANDOM["fem"]["model"]
_ELASTIC = {"youngs_modulus": 3e4, "poisson": 0.3}  # fixed, so that one factorisation serves
MODELS["fem"] = {"model": _FEM | {"layers": [layer | _ELASTIC for layer in _FEM["layers"]]}}
MODELS["scalar key blocks"] = {"model": mine("12345", kinematics="scalar")}


@pytest.mark.parametrize("name", MODELS)
def test_on_a_model_it_fails_with_any_member_and_lies_within_the_simple_bounds(name):
    settings = {"analysis.methods": ["fosm", "mc"], "analysis.samples": 300}
    study = Study.from_dict(MODELS[name], SERIES | settings)
    *members, system = study.limit_states.values()
    u = 2 * np.random.default_rng(1).standard_normal((100, system.joint.dimension))
    x = system.joint.to_physical(u)
    with np.errstate(all="ignore"):
        safe = [np.broadcast_to(state.respond(x).margin >= 0, len(x)) for state in members]
        assert np.array_equal(system.respond(x).margin >= 0, np.all(safe, axis=0))
    *members, system = study.run().to_dict()["limit_states"].values()
    factors = [m["factor_of_safety"] for m in members if m["factor_of_safety"] is not None]
    bare = name == "fem"  # its point in tension has only a margin
    assert system["factor_of_safety"] == (None if bare else min(factors))
    for method in ("fosm", "mc"):
        alone = [member["methods"][method].get("pf") for member in members]
        if system["methods"][method]["status"] == "skipped":
            assert method == "fosm" and None in alone
            continue
        alone = [pf or 0 for pf in alone]
        assert max(alone) * (1 - 1e-9) <= system["methods"][method]["pf"] <= sum(alone) * (1 + 1e-9)


def test_its_name_must_be_free():
    with pytest.raises(StudyError, match=r"analysis\.system: .* rename yours"):
        Study.from_dict(formula_tables({"system": "2 - x"}), SERIES)


def test_a_member_that_fails_rarely_is_not_left_out_for_want_of_an_index():
    # FOSM sees no slope in `rare` at the means, yet it fails with Pf 6e-7, as often as `plane`.
    states = {"plane": "4.86 - x", "rare": "25 - y^2"}
    study = {
        "variables": {name: {"mean": 0, "sd": 1} for name in "xy"},
        "model": {"type": "formula", "limit_states": states},
        "analysis": {"methods": ["fosm"], "system": "series"},
    }
    system = Study.from_dict(study).run().to_dict()["limit_states"]["system"]
    assert system["methods"]["fosm"]["status"] == "failed"
    assert "rare" in system["methods"]["fosm"]["message"]
