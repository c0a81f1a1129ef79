import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog
from scipy.spatial import ConvexHull, HalfspaceIntersection
from support.rock import oriented, pole, run, turned
from support.runs import result_of


def joints(a, b, frictions=(30, 20), cohesions=(0, 0)):
    rows = zip("ab", (a, b), frictions, cohesions, strict=True)
    return [oriented(*plane, name=name, friction=phi, cohesion=c) for name, plane, phi, c in rows]


A, B = (45, 105), (70, 235)
DRY = {"type": "wedge", "height": 30.7697, "unit_weight": 25, "joints": joints(A, B)}
DRY |= {"face": oriented(65, 185), "upper": oriented(12, 195)}
HOEK_BRAY = DRY | {"water": 1.0, "joints": joints(A, B, cohesions=(24, 48))}
PRIEST = DRY | {"height": 6.8471, "water": 1.0, "water_unit_weight": 17.4735}
PRIEST |= {"face": oriented(65, 134), "upper": oriented(11, 122)}
PRIEST |= {"joints": joints((74, 65), (41, 186), (32, 40), (15, 5))}
PRIEST |= {"anchor": {"force": 566.13, "plunge": 49, "trend": 6}}
UPRIGHT = {
    "type": "wedge",
    "height": 15,
    "unit_weight": 26,
    "water": 0.5,
    "face": oriented(75, 200),
}
SYMMETRIC = UPRIGHT | {"water": 0, "face": oriented(80, 180)}
SYMMETRIC |= {"joints": joints((50, 130), (50, 230), (30, 30))}
PLUNGE = np.arctan(np.tan(np.radians(50)) * np.cos(np.radians(50)))  # of the symmetric wedge
WEDGING = np.cos(PLUNGE) / np.cos(np.radians(50))


def sliding(model, *methods, **inputs):
    return run(model | inputs, *methods)["limit_states"]["sliding"]


# Hoek and Bray's wedge, recomputed from its exact angles; Priest's, from Rocscience's SWedge
# manual, second-hand; the others from an independent calculation.
@pytest.mark.parametrize(
    ("model", "factor", "mode"),
    [
        (HOEK_BRAY, 1.3419, "wedge"),
        (HOEK_BRAY | {"water": 0}, 1.9721, "wedge"),
        (DRY | {"joints": joints(A, B, (35, 35))}, 1.7407, "wedge"),
        (DRY | {"joints": joints(A, B, (35, 35)), "water": 1}, 0.8025, "wedge"),
        (PRIEST, 0.8493, "plane"),
        (UPRIGHT | {"joints": joints((90, 125), (48, 245), (32, 28), (15, 10))}, 1.0245, "wedge"),
        (UPRIGHT | {"joints": joints((90, 305), (48, 245), (32, 28), (15, 10))}, 1.0245, "wedge"),
    ],
)
def test_known_factors_of_safety_whichever_way_the_slope_faces(model, factor, mode):
    for angle in (0, 137.5, 255):
        found = sliding(turned(model, angle))
        assert found["factor_of_safety"] == approx(factor, abs=5e-4)
        assert found["details"]["mode"] == mode


def test_the_scattered_wedge_needs_no_caveat():
    found = result_of("hoek-bray-wedge").to_dict()["limit_states"]["sliding"]
    assert "another failure mode" not in found["comparison"]["note"]


def test_hoek_and_brays_closed_form_with_cohesion_and_water():
    a, b, face, top = pole(*A), pole(*B), pole(65, 185), pole(12, 195)
    pairs = (a, face), (b, face), (a, top), (b, top), (a, b)
    lines = {
        i: np.cross(*pair) / np.linalg.norm(np.cross(*pair)) for i, pair in enumerate(pairs, 1)
    }

    def sin(i, j):
        return np.linalg.norm(np.cross(lines[i], lines[j]))

    x = sin(2, 4) / (sin(4, 5) * abs(lines[2] @ a))
    y = sin(1, 3) / (sin(3, 5) * abs(lines[1] @ b))
    across = abs(lines[5][2]) * (1 - (a @ b) ** 2)
    on_a, on_b = (a[2] - b[2] * (a @ b)) / across, (b[2] - a[2] * (a @ b)) / across
    factor = 3 / (25 * 40) * (24 * x + 48 * y)  # its full height is 40 m
    factor += (on_a - 9.81 / 50 * x) * np.tan(np.radians(30))
    factor += (on_b - 9.81 / 50 * y) * np.tan(np.radians(20))
    assert sliding(HOEK_BRAY)["factor_of_safety"] == approx(factor, rel=1e-5)


def random_wedge(rng):
    planes = [(rng.uniform(5, 90), rng.uniform(0, 360)) for _ in "ab"]
    return DRY | {
        "joints": joints(*planes),
        "upper": oriented(rng.uniform(0, 30), rng.uniform(0, 360)),
    }


def hull_volume(model):
    """Of the one bounded cell behind the face and under the top; None if there is none."""
    a, b, face, top = (pole(**plane) for plane in (*model["joints"], model["face"], model["upper"]))
    trace = np.cross(a, face)
    offsets = np.array([0, 0, 0, abs(top @ trace / trace[2]) * model["height"]])
    for outward in (np.array([i * a, j * b, face, top]) for i in (1, -1) for j in (1, -1)):
        if (np.linalg.solve(outward[:3].T, -top) > 0).all():
            inside = linprog(
                [0, 0, 0, -1], np.c_[outward, np.ones(4)], offsets, bounds=(None, None)
            )
            corners = HalfspaceIntersection(np.c_[outward, -offsets], inside.x[:3]).intersections
            return ConvexHull(corners).volume
    return None


def test_weight_is_the_convex_hulls_and_the_joints_order_changes_no_factor():
    rng, formed = np.random.default_rng(0), 0
    for model in (random_wedge(rng) | {"seismic": 0.1, "water": 0.3} for _ in range(60)):
        found, volume = sliding(model), hull_volume(model)
        assert found["details"]["weight"] == (volume and approx(25 * volume))
        swapped = sliding(model, joints=model["joints"][::-1])
        assert swapped["details"]["mode"] == found["details"]["mode"]
        assert swapped["factor_of_safety"] == approx(found["factor_of_safety"])
        formed += volume is not None
    assert 15 < formed < 55


def test_a_first_joint_that_strikes_along_the_face_still_makes_a_wedge_under_a_sloping_crest():
    model = DRY | {"upper": oriented(15, 120), "joints": joints((35, 185), (80, 250))}
    found, swapped = sliding(model), sliding(model, joints=model["joints"][::-1])
    assert found["details"]["weight"] == approx(swapped["details"]["weight"])
    assert found["factor_of_safety"] == approx(swapped["factor_of_safety"])
    assert found["factor_of_safety"] > 0


@pytest.mark.parametrize(("seismic", "pull"), [(0, 0), (0.2, 0), (0, 0.3), (0.2, 0.3)])
def test_an_earthquake_and_a_level_anchor_act_in_the_plane_of_symmetry(seismic, pull):
    force = pull * sliding(SYMMETRIC)["details"]["weight"]
    found = sliding(SYMMETRIC, seismic=seismic, anchor={"force": force, "trend": 0})
    tilted = PLUNGE + np.arctan(seismic - pull)
    assert found["factor_of_safety"] == approx(WEDGING * np.tan(np.radians(30)) / np.tan(tilted))


def test_an_anchor_that_outpulls_the_weight_holds_the_wedge():
    force = 5 * sliding(SYMMETRIC)["details"]["weight"]
    result = run(SYMMETRIC | {"anchor": {"force": force, "trend": 0}, "seismic": 0.1})
    assert result["limit_states"]["sliding"]["margin"] > 0
    assert "no driving force" in str(result["warnings"])


def test_a_wedge_that_gravity_takes_out_through_the_upper_surface_is_not_held():
    planes = joints((50, 50), (50, 310), (30, 30))
    found = sliding(SYMMETRIC, upper=oriented(60, 0), joints=planes)
    assert found["factor_of_safety"] == approx(WEDGING * np.tan(np.radians(30)) / np.tan(PLUNGE))


def test_a_joint_that_opens_gives_no_strength():
    found = sliding(DRY, joints=joints((80, 230), (40, 160), (60, 25), (500, 0)))
    assert found["details"]["sliding_on"] == "b"
    assert found["factor_of_safety"] == approx(np.tan(np.radians(25)) / np.tan(np.radians(40)))


def test_a_wedge_that_water_lifts_fails_whatever_its_cohesion():
    found = sliding(HOEK_BRAY, unit_weight=5)
    assert (found["details"]["mode"], found["factor_of_safety"]) == ("lifting", 0)
    assert found["margin"] < 0


@pytest.mark.parametrize(
    "inputs",
    [
        {"face": oriented(30, 185)},
        {"joints": joints(A, A)},
        {"joints": joints((90, 10), (90, 190))},
    ],
)
def test_joints_that_cut_out_no_wedge_say_so(inputs):
    result = run(HOEK_BRAY | inputs)
    found = result["limit_states"]["sliding"]
    assert (found["details"]["mode"], found["factor_of_safety"]) == ("none", None)
    assert "no wedge forms" in str(result["warnings"])
