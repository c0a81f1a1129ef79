"""Expected values for Ohnishi and Nishiyama's mine were computed independently with SciPy."""

import pickle

import pytest
from pytest import approx
from support.rock import mine, oriented, run, turned
from support.runs import result_of

from ot_slope import Study
from ot_slope.errors import StudyError


@pytest.fixture(scope="module")
def vector():
    return result_of("mine-slope-vector").to_dict()


def test_the_mines_blocks(vector):
    blocks = vector["details"]["blocks"]
    modes = {name: (b["pyramid"], b["mode"], b["sliding_on"]) for name, b in blocks.items()}
    assert modes["1+2+3"] == ("011", "plane", "1")
    assert modes["3+4+5"] == ("101", "wedge", "4+5")
    assert modes["2+3+5"][1:] == ("none", None)
    assert blocks["3+4+5"]["plunge"] == approx(58.21, abs=0.02)
    found = [blocks["2+3+4"][key] for key in ("p_jc", "p_k", "p_b")]
    assert found == approx([0.0047623, 0.05191, 0.00024719], rel=2e-4)
    assert blocks["2+3+4"]["p_b_sampled"] == approx(0.000341, abs=2e-5)


def test_the_mines_rankings(vector):
    pfs = {name: state["methods"]["mc"]["pf"] for name, state in vector["limit_states"].items()}
    ranking = vector["details"]["ranking"]
    assert ranking["by_p_b"][:3] == ["2+3+4", "2+4+5", "3+4+5"]
    assert ranking["by_pf"] == sorted(pfs, key=pfs.get, reverse=True)


@pytest.mark.parametrize("kinematics", ["vector", "scalar"])
def test_turning_the_mine_and_reordering_its_sets_changes_nothing(kinematics):
    def figures(model):
        result = run(model | {"kinematics": kinematics}, "fosm")
        return {
            (frozenset(name.split("+")), key): value
            for name, state in result["limit_states"].items()
            for key, value in (result["details"]["blocks"][name] | state["methods"]["fosm"]).items()
            if key in ("mode", "plunge", "p_b", "p_b_sampled", "beta")
        }

    assert figures(turned(mine("5324"), 211.5)) == approx(figures(mine("2345")))


def roof(*planes, **inputs):
    sets = [
        oriented(*p, name=n, frequency=0.5, fisher_k=60) for n, p in zip("ABC", planes, strict=True)
    ]
    result = run(
        mine(sets=sets, face=oriented(0, 0, overhanging=True)) | inputs, "mc", samples=5000
    )
    return result["details"]["blocks"]["A+B+C"], result["limit_states"]["A+B+C"]


@pytest.mark.parametrize("kinematics", ["vector", "scalar"])
def test_a_block_falls_from_a_roof_and_stays_in_a_floor(kinematics):
    planes = (70, 30), (65, 150), (60, 270)
    block, state = roof(*planes, kinematics=kinematics)
    assert (block["mode"], block["pyramid"]) == ("lifting", "111")
    assert block["p_k"] == approx(0.06887, abs=2e-5)
    assert state["methods"]["mc"]["pf"] > 0.999
    sets = [
        oriented(*p, name=n, frequency=1, fisher_k=60) for n, p in zip("ABC", planes, strict=True)
    ]
    floor = run(mine(sets=sets, face=oriented(0, 0), kinematics=kinematics), "mc", samples=5000)
    assert floor["limit_states"]["A+B+C"]["methods"]["mc"]["pf"] == 0


def test_a_vertical_face_is_also_an_overhang_that_dips_the_other_way(vector):
    overhang = run(mine("345", face=oriented(90, 225, overhanging=True)), "mc", samples=100)
    expected = vector["details"]["blocks"]["3+4+5"] | {"p_b_sampled": None}
    assert overhang["details"]["blocks"]["3+4+5"] | {"p_b_sampled": None} == approx(expected)


def test_a_limit_state_survives_pickling():
    state = Study.from_dict({"model": mine("345")}).limit_states["3+4+5"]
    means = state.joint.means[None]
    state.respond(means)
    copy = pickle.loads(pickle.dumps(state))
    assert copy.respond(means).factor_of_safety == approx(1.2472, abs=1e-3)


def test_the_scalar_method_refuses_random_orientations():
    with pytest.raises(StudyError, match="spread alone"):
        run(mine(kinematics="scalar", face=oriented({"mean": 80, "sd": 2}, 45)))
