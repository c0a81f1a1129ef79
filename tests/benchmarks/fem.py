"""The finite element model's costs, beside a plain scikit-fem assembly and solve."""

import sys

import numpy as np
from measuring import HERE, best_of, run_quietly

sys.path.insert(0, str(HERE.parent))

from support.continua import CIRCLE, CLAY, ROCK, fem_of, peer_mesh, peer_solve, rock_slope
from support.sections import study_of

from ot_slope.models.soil.fem.full_solve import factorise

SIZE_FOR = {5_000: 0.305, 50_000: 0.094}  # mesh_size by number of elements
SAMPLES = 100_000


def fosm_with_maps(size):
    study = study_of(rock_slope(mesh_size=size, surfaces=[CIRCLE]), methods=["fosm"])
    study.run()
    fields = study.fields()
    for name in fields.names:
        fields.mean(name), fields.sd(name)
    for margin in fields.margins:
        fields.pf(margin), fields.dominant(margin)
    fields.factor_of_safety("shear")
    return fields


def first_order():
    size = SIZE_FOR[5_000]
    mesh = peer_mesh(fosm_with_maps(size))
    found = best_of(
        5, ours=lambda: fosm_with_maps(size), peer=lambda: peer_solve(mesh, 980000, 0.3, 22.54)
    )
    ours, peer = found["ours"], found["peer"]
    settlement = ours.value.mean("displacement_y").min()
    assert np.isclose(settlement, peer.value[1].min(), rtol=1e-8)
    print(
        f"FOSM and maps, {mesh.nelements} elements: {ours.cpu:.3f} s, scikit-fem {peer.cpu:.3f} s, "
        f"ratio {ours.cpu / peer.cpu:.2f}"
    )


def scattered(layer):
    modulus = {"dist": "lognormal", "mean": layer["youngs_modulus"]["mean"], "cov": 0.6}
    return layer | {"youngs_modulus": modulus}


def sampling(label, layers):
    model = rock_slope(mesh_size=SIZE_FOR[5_000], layers=layers, surfaces=[CIRCLE])
    study = study_of(model)
    mesh = peer_mesh(study.fields())
    found = best_of(
        2,
        ours=lambda: study_of(model, methods=["mc"], samples=SAMPLES).run().to_dict(),
        peer=lambda: peer_solve(mesh, 980000, 0.3, 22.54),
    )
    state = study.limit_states["circle"]
    x = state.joint.to_physical(
        np.random.default_rng(1).standard_normal((40, len(state.joint.sds)))
    )
    analysis, values = study._base.model._solvers[0], state.joint.by_name(x)
    strains = np.hstack([analysis._in_full(values, i) for i in range(len(x))])
    exact = analysis._read(strains, values)["circle"].factor_of_safety
    error = np.abs(state.respond(x).factor_of_safety - exact).max()
    each = found["ours"].cpu / SAMPLES
    print(
        f"A sample, {label}: {each * 1e6:.0f} µs, 1/{found['peer'].cpu / each:.0f} "
        f"of scikit-fem's; FS within {error:.1e}; {found['ours'].value['details']['reduced_basis']}"
    )


def growth():
    for size in SIZE_FOR.values():
        body = fem_of(rock_slope(mesh_size=size)).body
        found = best_of(
            2, ours=lambda s=size: fosm_with_maps(s), factor=lambda b=body: factorise(b, {}).nnz
        )
        print(
            f"{len(body.mesh.areas)} elements: FOSM and maps {found['ours'].cpu:.2f} s, "
            f"factorisation {found['factor'].cpu:.2f} s"
        )


if __name__ == "__main__":
    if sys.argv[1:] == ["--largest"]:
        fosm_with_maps(SIZE_FOR[50_000])
    else:
        peak = run_quietly(sys.executable, __file__, "--largest")
        print(f"Peak memory on the largest mesh: {peak:.0f} MiB")
        first_order()
        sampling("one layer", [ROCK])
        sampling("two layers", [ROCK, CLAY])
        sampling("two layers with a COV of 0.6", [scattered(ROCK), scattered(CLAY)])
        growth()
