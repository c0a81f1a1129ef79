import numpy as np
import pytest
from pytest import approx
from scipy import special, stats
from support.continua import BEDDING, ROCK, rock_slope
from support.sections import study_of

from ot_slope import Study, StudyError
from ot_slope.models.soil.fem.full_solve import factorise, solve
from ot_slope.models.soil.fem.margins import Soil, local_margin


def test_first_order_moments_against_monte_carlo():
    """A small scatter, so that first order holds; every sample is a full solve."""
    rock = {k: v if k == "name" else v | {"cov": 0.02} for k, v in ROCK.items()}
    correlation = [{"between": ["rock.poisson", "rock.unit_weight"], "rho": 0.5}]
    model = rock_slope(layers=[rock], mesh_size=5.0)
    study = Study.from_dict({"model": model, "correlation": correlation})
    fem, fields = study._base.model, study.fields()
    body, joint, mesh = fem.body, fem.joint, fem.body.mesh
    u = special.ndtri(stats.qmc.Sobol(joint.dimension, seed=0).random(512))
    values = joint.by_name(joint.to_physical(u))
    samples = [{name: column[i : i + 1] for name, column in values.items()} for i in range(len(u))]
    unknowns = np.hstack([solve(body, factorise(body, one), one, False) for one in samples])
    ground = Soil(body, *np.split(mesh.centroids, 2, axis=1), body.layer_of[:, None])
    stress = ground.stress(np.split(body.strains(mesh.centres) @ unknowns, 3), values)
    sampled = {
        "displacement_x": body.along_x @ unknowns,
        "displacement_y": body.along_y @ unknowns,
        "stress_xx": stress.xx,
        "stress_yy": stress.yy,
        "stress_xy": stress.xy,
        "sigma_1": stress.mean + stress.max_shear,
        "sigma_2": stress.mean - stress.max_shear,
        "tau_max": stress.max_shear,
        "shear": local_margin("shear", ground, stress, None, values).margin,
    }
    # τ_max has a kink at zero, near which no first-order answer can hold.
    smooth = fields.mean("tau_max") > 3 * fields.sd("tau_max")
    assert smooth.mean() > 0.9
    for name, everywhere in sampled.items():
        index = (
            np.arange(0, len(everywhere), 5) if "displacement" in name else np.flatnonzero(smooth)
        )
        found = everywhere[index]
        scale = found.std(axis=1).max()
        np.testing.assert_allclose(
            fields.mean(name)[index], found.mean(1), atol=0.04 * scale, err_msg=name
        )
        np.testing.assert_allclose(
            fields.sd(name)[index], found.std(1), atol=0.02 * scale, err_msg=name
        )
        covariance = fields.covariance(name, index[:, None], index)
        np.testing.assert_allclose(covariance, np.cov(found), atol=0.03 * scale**2)
    across = np.cov(sampled["sigma_1"][4], sampled["tau_max"][9])[0, 1]
    assert fields.covariance("sigma_1", 4, 9, "tau_max") == approx(across, rel=0.03)


@pytest.mark.parametrize("mode", ["shear", "tension", "bedding"])
def test_the_maps_agree_with_a_point_at_the_centroid(mode):
    model = rock_slope(mesh_size=4.0, bedding=BEDDING)
    fields = study_of(model).fields()
    i = np.linalg.norm(fields.centroids - [27, 2], axis=1).argmin()
    points = [{"name": "p", "at": fields.centroids[i].tolist(), "mode": mode}]
    result = study_of(model | {"points": points}, methods=["fosm"]).run().to_dict()
    state = result["limit_states"]["p"]
    fosm = state["methods"]["fosm"]
    assert (fields.beta(mode)[i], fields.pf(mode)[i]) == approx((fosm["beta"], fosm["pf"]))
    dominant = fields.variables[fields.dominant(mode)[i]]
    assert dominant == max(fosm["importance"], key=fosm["importance"].get)
    if mode != "tension":
        assert fields.factor_of_safety(mode)[i] == approx(state["factor_of_safety"])


def test_a_field_that_does_not_exist_is_refused():
    fields = study_of(rock_slope(mesh_size=8.0)).fields()
    with pytest.raises(StudyError, match="did you mean 'tau_max'"):
        fields.mean("taumax")
    with pytest.raises(StudyError, match="bedding"):
        fields.pf("bedding")
    with pytest.raises(StudyError, match="tension"):
        fields.factor_of_safety("tension")
