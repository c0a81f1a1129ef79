"""The fields as files, beside a saved result."""

import sys

import meshio
import pytest
from scipy import special
from support.command import command
from support.study_tables import block_tables

import ot_slope
from ot_slope.report.run_output import RunOutput

LEVEL = """
[model]
type = "fem"
ground = [[0, 0], [6, 0]]
base = -8
mesh_size = 2
[[model.layers]]
name = "rock"
youngs_modulus = 50000
poisson = 0.25
unit_weight = { mean = 20, sd = 2 }
cohesion = 10
friction = 0
[cases."../Heavy"]
"rock.unit_weight" = { mean = 30, sd = 2 }
[cases."heavy"]
"rock.unit_weight" = { mean = 40, sd = 2 }
"""
FILES = {"fields.vtu": 20, "fields-case-heavy.vtu": 30, "fields-case-heavy-2.vtu": 40}


@pytest.fixture
def study(tmp_path):
    (tmp_path / "level.toml").write_text(LEVEL)
    return tmp_path / "level.toml"


def saved(folder):
    return {path.name for path in folder.glob("*.vtu")}


def test_each_case_has_a_file_with_the_closed_form_of_a_confined_layer(study, tmp_path):
    ot_slope.load(study).run().save(tmp_path / "out", report=False)
    assert saved(tmp_path / "out") == set(FILES)
    for name, weight in FILES.items():
        mesh = meshio.read(tmp_path / "out" / name)
        cells = {key: blocks[0] for key, blocks in mesh.cell_data.items()}
        nodes = mesh.points[mesh.cells_dict["triangle6"]]
        assert nodes[:, 3:] == pytest.approx(
            (nodes[:, :3] + nodes[:, [1, 2, 0]]) / 2
        )  # VTK's order
        depth = -nodes[:, :3, 1].mean(axis=1)
        assert cells["stress_yy_mean"] == pytest.approx(weight * depth)
        assert cells["stress_yy_sd"] == pytest.approx(2 * depth)
        # K0 is 1/3, so τ_max is a third of the overburden; the confined modulus is 60 MPa.
        assert cells["shear_factor_of_safety"] == pytest.approx(30 / (weight * depth))
        assert cells["shear_pf"] == pytest.approx(special.ndtr((weight - 30 / depth) / 2))
        settlement = weight * (64 - mesh.points[:, 1] ** 2) / (2 * 60000)
        assert mesh.point_data["displacement_mean"][:, 1] == pytest.approx(-settlement)


def test_linear_elements_are_plain_triangles(study, tmp_path):
    ot_slope.load(study, {"model.element": "linear"}).run().save(tmp_path, report=False)
    assert list(meshio.read(tmp_path / "fields.vtu").cells_dict) == ["triangle"]


def test_a_new_result_removes_the_old_fields_but_not_a_users_copy(study, tmp_path):
    ot_slope.load(study).run().save(tmp_path, report=False)
    (tmp_path / "fields-kept.vtu").write_bytes((tmp_path / "fields.vtu").read_bytes())
    ot_slope.Result.load(tmp_path).save(tmp_path, report=False)
    assert saved(tmp_path) == {*FILES, "fields-kept.vtu"}
    block = ot_slope.Study.from_dict(block_tables(), {"analysis.methods": []})
    block.run().save(tmp_path, report=False)
    assert saved(tmp_path) == {"fields-kept.vtu"}


def test_without_the_extra_one_line_says_how_to_get_it(study, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "meshio", None)
    monkeypatch.setattr(ot_slope.Result, "write_report", lambda self, folder: folder)  # for speed
    finished = command("run", study, "--out", tmp_path)
    (line,) = [line for line in finished.err.splitlines() if "vtu" in line]
    assert finished.status == 0 and 'pip install "ot-slope[vtu]"' in line
    assert not saved(tmp_path) and RunOutput.load(tmp_path).figure_data
