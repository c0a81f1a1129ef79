import numpy as np
import pytest
from pytest import approx
from support.continua import elastic, fem_of, lame_of, peer_mesh, peer_solve
from support.sections import FEATURES, result_of, slope, soil, study_of

ELEMENTS = ["linear", "quadratic"]


@pytest.mark.parametrize("element", ELEMENTS)
def test_patch_a_uniform_pressure_gives_a_uniform_stress_on_an_irregular_mesh(element):
    same = {"youngs_modulus": 2e4, "poisson": 0.25, "unit_weight": 1e-12}
    layers = [soil() | same, soil("patch", polygon=[[2, -7], [9, -6.2], [6.3, -1], [4, -4]]) | same]
    load = {"name": "all", "between": [-1, 13], "pressure": 100}
    level = slope(ground=[[0, 0], [12, 0]], layers=layers, loads=[load])
    fields = study_of(elastic(level, element=element, mesh_size=3.0)).fields()
    for name, stress in {"stress_yy": 100, "stress_xx": 100 / 3, "stress_xy": 0}.items():
        np.testing.assert_allclose(fields.mean(name), stress, atol=1e-8)
    settlement = 100 * (fields.nodes[:, 1] + 10) / 24000  # over the constrained modulus
    np.testing.assert_allclose(fields.mean("displacement_y"), -settlement, atol=1e-12)
    np.testing.assert_allclose(fields.mean("displacement_x"), 0, atol=1e-12)


@pytest.mark.parametrize("element", ELEMENTS)
def test_patch_any_uniform_strain_leaves_inner_nodes_in_balance(element):
    body = fem_of(elastic(slope(), element=element, mesh_size=3.0)).body
    mesh, (x, y) = body.mesh, body.mesh.nodes.T
    u = body.along_x.T @ (2 * x + 3 * y) + body.along_y.T @ (5 * x - 7 * y)
    inner = (x > 20) & (x < 45) & (y > -3) & (y < (x - 20).clip(0, 20) / 2 - 1e-6)
    touching = inner[mesh.elements].any(axis=1)
    assert touching.sum() > 20
    strains = (body.strains(mesh.centres) @ u).reshape(3, -1)[:, touching]
    np.testing.assert_allclose(strains.T - [2, -7, 8], 0, atol=1e-9)
    for stiffness in body.stiffnesses:
        for along in (body.along_x, body.along_y):
            np.testing.assert_allclose((along @ (stiffness @ u))[inner], 0, atol=1e-9)


@pytest.mark.parametrize("element", ELEMENTS)
def test_agrees_with_scikit_fem_on_the_same_mesh(element):
    poissons, weights = (0.2, 0.45, 0.3), (19, 17, 21)
    layers = FEATURES["layers and a lens"]["layers"]
    layers = [layer | {"poisson": poisson} for layer, poisson in zip(layers, poissons, strict=True)]
    fem = fem_of(elastic(slope(layers=layers, seismic=0.2), element=element, mesh_size=2.0))
    fields, layer = fem.fields, fem.body.layer_of[:, None]
    modulus, poisson = 1e4 * (layer + 1), np.take(poissons, layer)
    basis, u = peer_solve(
        peer_mesh(fields), modulus, poisson, np.take(weights, layer), 0.2, element == "quadratic"
    )
    for name, peer in zip(("displacement_x", "displacement_y"), u[basis.nodal_dofs], strict=True):
        np.testing.assert_allclose(fields.mean(name)[: len(peer)], peer, atol=1e-10)
    (xx, xy), (yx, yy) = basis.interpolate(u).grad.mean(axis=-1)
    lame, shear = lame_of(modulus[:, 0], poisson[:, 0])
    tensor = -lame * (xx + yy) * np.eye(2)[..., None]
    tensor -= shear * np.array([[2 * xx, xy + yx], [xy + yx, 2 * yy]])
    least, greatest = np.linalg.eigvalsh(tensor.T).T
    expected = {
        "stress_xx": tensor[0, 0],
        "stress_yy": tensor[1, 1],
        "stress_xy": tensor[0, 1],
        "sigma_1": greatest,
        "sigma_2": least,
        "tau_max": (greatest - least) / 2,
    }
    for name, peer in expected.items():
        np.testing.assert_allclose(fields.mean(name), peer, atol=1e-6, err_msg=name)


def test_a_strip_load_gives_flamants_stress():
    load = {"name": "strip", "between": [-1, 1], "pressure": 100}
    ground = slope(ground=[[-40, 0], [40, 0]], base=-40, layers=[soil(unit_weight=1e-9)])
    model = elastic(ground, loads=[load], points=[{"name": "p", "at": [0, -2]}])
    angle = 2 * np.arctan(1 / 2)
    stress = result_of(model)["limit_states"]["p"]["details"]["stress"]
    assert stress["yy"]["mean"] == approx(100 / np.pi * (angle + np.sin(angle)), rel=0.01)
