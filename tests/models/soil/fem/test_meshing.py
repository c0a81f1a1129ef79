import numpy as np
import pytest
from pytest import approx
from support.continua import CIRCLE, S10, elastic, factors_of, fem_of, rock_slope
from support.sections import FEATURES, moved, slope, soil

SEAM = [soil(), soil("seam", top=[[0, -2], [70, -4]]), soil("under", top=[[0, -2.01], [70, -4.01]])]
LENS = [soil(), soil("lens", polygon=[[30, -4], [40, -4], [40, 2], [36, -1]])]
OUTCROP = [soil(), soil("block", polygon=[[30, 0], [50, 0], [50, 20], [30, 20]])]
# Each layer's area [m²], by hand.
SECTIONS = {
    "vertical face": (slope(ground=[[0, 0], [20, 0], [20, 10], [50, 10]]), [800]),
    "thin seam": (slope(layers=SEAM), [610, 0.7, 489.3]),
    "concave lens": (slope(layers=LENS), [1073, 27]),
    "polygon that crops out": (slope(layers=OUTCROP), [925, 175]),
    "top that meets the toe": (
        slope(layers=[soil(), soil("b", top=[[0, 0], [70, 0]])]),
        [400, 700],
    ),
    "base at the toe": (slope(base=0), [400]),
    "ground touches the base": (slope(ground=[[0, 10], [20, 0], [40, 10]], base=0), [200]),
    "map coordinates": (moved(slope(layers=LENS), shift=(6e6 + 0.123, 3000)), [1073, 27]),
}


@pytest.mark.parametrize("name", SECTIONS)
def test_awkward_sections_keep_each_layers_area_and_carry_their_weight(name):
    model, areas = SECTIONS[name]
    fem = fem_of(elastic(model, mesh_size=2.0))
    mesh, fields = fem.body.mesh, fem.fields
    assert mesh.areas.min() > 0
    assert np.bincount(fem.body.layer_of, mesh.areas) == approx(areas, rel=1e-4)
    # Virtual work with v = (0, y − base): ∫σ_yy dA = ∫γ (y − base) dA.
    height = mesh.centroids[:, 1] - model["base"]
    assert fields.mean("stress_yy") @ mesh.areas == approx(19 * height @ mesh.areas, rel=1e-7)


def test_every_point_is_found_in_its_own_element_even_beside_a_thin_seam():
    mesh = fem_of(elastic(slope(layers=SEAM), mesh_size=1.0)).body.mesh
    weights = np.random.default_rng(0).dirichlet([1, 1, 1], len(mesh.areas))
    places = mesh.locate(np.einsum("ec,ecd->ed", weights, mesh.corners))
    assert (places.elements == np.arange(len(weights))).all()
    np.testing.assert_allclose(places.weights, weights, atol=1e-8)


def test_a_deep_base_does_not_coarsen_the_face():
    assert fem_of(rock_slope(base=-300)).mesh_size == approx(fem_of(rock_slope()).mesh_size)


@pytest.mark.parametrize(
    ("element", "sizes", "last"),
    [("quadratic", (4, 1.5, 0.5), 1e-3), ("linear", (2, 0.7, 0.25), 1e-2)],
)
def test_a_plane_converges_to_the_rigid_wedge(element, sizes, last):
    dip, face = np.radians([40, 60])
    weight = 22.54 * 100 * np.sin(face) * np.sin(face - dip) / (2 * np.sin(dip))
    strength = 98 * np.sin(face) / np.sin(dip) + weight * np.cos(dip) * np.tan(np.radians(35))
    exact = strength / (weight * np.sin(dip))
    models = [rock_slope(element=element, mesh_size=size, surfaces=[S10]) for size in sizes]
    errors = [abs(factors_of(model)["s10"] / exact - 1) for model in models]
    assert errors[2] < last and max(errors[1:]) < errors[0]


@pytest.mark.parametrize(("element", "order"), [("quadratic", 1.5), ("linear", 1.2)])
def test_the_energy_converges_from_below(element, order):
    def work(size, element):
        fem = fem_of(rock_slope(element=element, mesh_size=size))
        force = fem.body.force(fem.body.loads, {}, False)[:, 0]
        return force @ fem.means.factor.solve(force)

    coarse, fine = work(0.35, "quadratic") - np.array([work(size, element) for size in (1.6, 0.8)])
    assert 0 < fine < coarse / 2**order


@pytest.mark.parametrize(
    "model",
    [
        rock_slope(surfaces=[CIRCLE, S10]),
        elastic(slope(**FEATURES["everything"]), surfaces=[CIRCLE | {"centre": [26, 14]}]),
    ],
    ids=["rock", "layers, water and a load"],
)
def test_the_default_size_has_converged(model):
    finer = model | {"mesh_size": fem_of(model).mesh_size / 1.6}
    assert factors_of(model) == approx(factors_of(finer), rel=3e-3)
