"""Sections as the `[model]` table of a finite element study, and a peer to solve them."""

import numpy as np
import skfem
from skfem.helpers import ddot, div, sym_grad
from support import sections

GROUND = [[0, 0], [20, 0], [25.7735, 10], [55, 10]]  # a stand-in for Sakurai and Doi's lost figure
ROCK = {
    "name": "rock",
    "youngs_modulus": {"mean": 980000, "cov": 0.1},
    "poisson": {"mean": 0.3, "cov": 0.1},
    "unit_weight": {"mean": 22.54, "cov": 0.1},
    "cohesion": {"mean": 9.8, "cov": 0.1},
    "friction": {"mean": 35, "cov": 0.077},
}
BEDDING = {"dip": 40, "cohesion": ROCK["cohesion"], "friction": ROCK["friction"]}
CIRCLE = {"name": "circle", "centre": [20, 15], "radius": 17}
S10 = {"name": "s10", "points": [[20.7735, 1.33975], [31.09439, 10]]}
S5 = {"name": "s5", "points": [[23.2735, 5.66987], [28.43395, 10]]}
CLAY = {
    "name": "clay",
    "top": [[0, -1], [55, 1]],
    "youngs_modulus": {"dist": "lognormal", "mean": 200000, "cov": 0.3},
    "poisson": {"dist": "uniform", "min": 0.3, "max": 0.45},
    "unit_weight": {"mean": 18, "cov": 0.05},
    "cohesion": {"dist": "lognormal", "mean": 50, "cov": 0.25},
    "friction": 5,
}


def rock_slope(**inputs):
    """With the properties of the paper's Table 1."""
    return {"type": "fem", "ground": GROUND, "base": -15, "layers": [ROCK]} | inputs


def elastic(model, **inputs):
    """A slope's section as a continuum, each layer stiffer than the one before."""
    layers = [
        {"youngs_modulus": 1e4 * number, "poisson": 0.3} | layer
        for number, layer in enumerate(model["layers"], 1)
    ]
    kept = {key: value for key, value in model.items() if key not in ("crack", "anchors")}
    return kept | {"type": "fem", "layers": layers} | inputs


def fem_of(model):
    return sections.study_of(model)._base.model


def factors_of(model):
    states = sections.result_of(model)["limit_states"]
    return {name: state["factor_of_safety"] for name, state in states.items()}


def peer_mesh(fields):
    corners = fields.elements[:, :3]
    return skfem.MeshTri(fields.nodes[: corners.max() + 1].T.copy(), corners.T.copy())


def peer_solve(mesh, modulus, poisson, weight, seismic=0.0, quadratic=True):
    """scikit-fem's basis and displacements. Properties are numbers, or columns by element."""
    element = skfem.ElementTriP2() if quadratic else skfem.ElementTriP1()
    basis = skfem.Basis(mesh, skfem.ElementVector(element), intorder=2)
    lame, shear = lame_of(modulus, poisson)

    @skfem.BilinearForm
    def stiffness(u, v, _):
        return lame * div(u) * div(v) + 2 * shear * ddot(sym_grad(u), sym_grad(v))

    @skfem.LinearForm
    def force(v, _):
        return -weight * (v[1] + seismic * v[0])

    (left, base), right = mesh.p.min(axis=1), mesh.p[0].max()
    sides = basis.get_dofs(lambda x: np.isclose(x[0], left) | np.isclose(x[0], right)).all("u^1")
    fixed = np.union1d(sides, basis.get_dofs(lambda x: np.isclose(x[1], base)).all())
    system = skfem.condense(stiffness.assemble(basis), force.assemble(basis), D=fixed)
    return basis, skfem.solve(*system)


def lame_of(modulus, poisson):
    return modulus * poisson / (1 + poisson) / (1 - 2 * poisson), modulus / 2 / (1 + poisson)
