import pytest
from pytest import approx
from support.sections import POLYLINE, factor_of, hard_section, moved, slope, soil, state_of

CUT = [[-40, 0], [20, 0], [20, 10], [70, 10]]
STEEP = [[-40, 0], [20, 0], [23, 10], [70, 10]]
FOUND = {
    "plain": slope(),
    "vertical cut": slope(ground=CUT, layers=[soil(cohesion=25)]),
    "steep cut": slope(ground=STEEP, layers=[soil(cohesion=25)]),
    "sand": slope(layers=[soil(cohesion=0)]),
    "crack": slope(crack={"depth": 2.5, "water": 1}),
    **{f"random {seed}": hard_section(seed)[0] for seed in (2, 4)},
}


@pytest.mark.parametrize("facing", [1, -1])
@pytest.mark.parametrize("name", FOUND)
def test_a_found_circle_typed_back_in_has_the_same_factor(name, facing):
    model = moved(FOUND[name], (facing, 1)) | {"method": "bishop", "slices": 20}
    found = state_of(model)
    circle = {key: found["details"][key] for key in ("centre", "radius")}
    assert factor_of(model, **circle) == approx(found["factor_of_safety"], rel=1e-4)


@pytest.mark.parametrize("facing", [1, -1])
@pytest.mark.parametrize("name", ["vertical cut", "crack"])
def test_found_points_typed_back_in_have_the_same_factor(name, facing):
    model = moved(FOUND[name], (facing, 1)) | {"method": "janbu", "slices": 12}
    found = state_of(
        model, **moved(POLYLINE, (facing, 1)) if name == "crack" else {"search": "polyline"}
    )
    again = factor_of(model, points=found["details"]["points"])
    assert again == approx(found["factor_of_safety"], rel=1e-4)


def test_a_rootless_toe_circle_is_not_replaced_by_its_part_under_the_level_ground():
    details = state_of(FOUND["vertical cut"] | {"method": "bishop"})["details"]
    model = FOUND["vertical cut"] | {"method": "spencer"}
    state = state_of(model, centre=details["centre"], radius=details["radius"])
    assert state["details"]["points"][0] == approx([20, 0], abs=1e-3)


@pytest.mark.parametrize("rounding", [-0.002, 0, 0.002])
def test_a_line_may_stop_at_the_foot_of_the_crack(rounding):
    model = slope(crack={"depth": 3, "water": 1})
    short = [*POLYLINE["points"][:-1], [46, 7 + rounding]]
    assert factor_of(model, points=short) == approx(factor_of(model, **POLYLINE), rel=1e-3)


def test_the_part_of_a_line_above_the_ground_is_cut_off():
    longer = [[5, 3], *POLYLINE["points"][1:-1], [54, 15]]
    assert factor_of(slope(), points=longer) == approx(factor_of(slope(), **POLYLINE))


@pytest.mark.parametrize("between", [[30, 36], [24, 30]])
def test_a_circle_with_level_ends_slides_the_way_it_is_driven(between):
    load = {"name": "strip", "between": between, "pressure": 100}
    model = slope(ground=[[0, 0], [60, 0]], layers=[soil(friction=0)], loads=[load], slices=400)
    # A radius of 10 m through 120°, against 600 kN/m at 3 m.
    exact = 10 * 10**2 * 2.0943951 / (600 * 3)
    assert factor_of(model, centre=[30, 5], radius=10) == approx(exact, rel=1e-4)


@pytest.mark.parametrize(("cohesions", "weaker"), [((30, 5), 5), ((5, 30), 5)])
def test_a_surface_along_a_boundary_lies_in_the_weaker_layer(cohesions, weaker):
    points = [[20, 0], [50, 10]]
    layers = [soil(cohesion=cohesions[0]), soil("under", cohesion=cohesions[1], top=points)]
    alone = factor_of(slope(layers=[soil(cohesion=weaker)]), points=points)
    assert factor_of(slope(layers=layers), points=points) == approx(alone)
