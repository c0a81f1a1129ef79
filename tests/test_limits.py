"""Each limit holds where the manual says that it does."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from unittest import mock

import pytest
from support import sizes
from support.command import COMMAND, command
from support.memory import with_peak_memory

from ot_slope import Study, StudyError, errors, limits
from ot_slope.study.plan import Plan
from ot_slope.study.writing import as_toml

PAGE = (Path(__file__).parents[1] / "docs" / "limits.md").read_text(encoding="utf-8")
STATED = {
    what: int(number.replace(",", ""))
    for what, number in re.findall(r"^\| ([^|]+) \| ([\d,]+) \|[^|]*\|$", PAGE, flags=re.M)
}
IN_THE_CODE = {
    "Bytes of a study file": "limits.STUDY_BYTES",
    "Nesting of its TOML tables and lists": "limits.STUDY_DEPTH",
    "Samples": "limits.SAMPLES",
    "Entries of `[variables]`": "limits.VARIABLES",
    "`mean_cov` and `variance_cov`, in all": "probability.variables._MAX_UNCERTAIN",
    "Cases": "limits.CASES",
    "Values of a sweep": "limits.SWEEP_VALUES",
    "Observations": "limits.OBSERVATIONS",
    "Limit states of a formula": "limits.LIMIT_STATES",
    "Characters of an expression": "limits.EXPRESSION_LENGTH",
    "Nesting of an expression": "limits.EXPRESSION_DEPTH",
    "Points of a line or polygon": "limits.LINE_POINTS",
    "Points of a pore pressure grid": "limits.GRID_POINTS",
    "Elements of a seepage mesh": "models.soil.seepage.field.MAX_ELEMENTS",
    "Layers": "limits.LAYERS",
    "Surfaces": "limits.SURFACES",
    "Loads, anchors, struts or stress points": "limits.ENTRIES",
    "Slices": "limits.SLICES",
    "Elements of a mesh": "models.soil.section.meshing.MAX_ELEMENTS",
    "Cells of random fields": "models.soil.section.random_fields.MAX_CELLS",
    "Independent values in an embankment": "models.soil.embankment.model._MAX_COLUMNS",
    "Elements of a wall": "models.wall.inputs._MAX_ELEMENTS",
    "Stages of a wall": "limits.STAGES",
    "Readings paired in a kinematic check": "models.rock.survey.kinematics.MAX_PAIRED",
    "Joint sets of a face": "models.rock.key_block.inputs.MAX_SETS",
    "Bytes of a data file": "inputs.data_file.MAX_BYTES",
    "Bytes of an AGS4 file": "inputs.data_file.MAX_AGS_BYTES",
    "Entities of a drawing": "readers.dxf.MAX_ENTITIES",
    "Joints of a survey": "models.rock.survey.readings.MAX_JOINTS",
    "Bytes of a spreadsheet, unpacked": "readers.workbook_limits.MAX_UNPACKED",
    "Cells of a sheet": "readers.workbook_limits.MAX_CELLS",
}
SIZED = {
    sizes.samples: "Samples",
    sizes.variables: "Entries of `[variables]`",
    sizes.cases: "Cases",
    sizes.sweep_values: "Values of a sweep",
    sizes.limit_states: "Limit states of a formula",
    sizes.expression_length: "Characters of an expression",
    sizes.expression_depth: "Nesting of an expression",
    sizes.ground_points: "Points of a line or polygon",
    sizes.layers: "Layers",
    sizes.surfaces: "Surfaces",
    sizes.loads: "Loads, anchors, struts or stress points",
    sizes.slices: "Slices",
}


def test_the_manual_states_the_limits_of_the_code():
    places = {what: f"ot_slope.{name}".rpartition(".") for what, name in IN_THE_CODE.items()}
    assert {w: getattr(import_module(m), name) for w, (m, _, name) in places.items()} == STATED
    gathered = {f"limits.{name}" for name in vars(limits) if name.isupper() and name[0] != "_"}
    assert gathered <= set(IN_THE_CODE.values())


@pytest.mark.parametrize("study", SIZED)
def test_a_study_is_taken_at_the_limit_and_refused_past_it(study):
    most = STATED[SIZED[study]]
    assert Study.from_dict(study(most)).limit_states
    with pytest.raises(StudyError) as refusal:
        Study.from_dict(study(most + 1))
    [mistake] = refusal.value.mistakes
    assert any(number in mistake for number in (f"{most:,}", f"{most:g}"))


@pytest.mark.parametrize(
    "text",
    [
        "a." * 5000 + "a = 1",
        "[" + "a." * 5000 + "a]",
        "a = " + "[" * 31 + "]" * 31,
        "a = " + "[" * 5000,
    ],
    ids=["key", "heading", "list", "open list"],
)
def test_deep_nesting_is_refused(text, tmp_path):
    (tmp_path / "deep.toml").write_text(text)
    done = command("check", tmp_path / "deep.toml")
    assert done.status == 2 and "nested too deeply" in done.err


def test_thousands_of_mistakes_are_not_each_given_a_hint():
    in_formula = sizes.variables(20)
    in_formula["model"]["limit_states"]["g"] = "+".join(f"y{i}" for i in range(5000))
    pairs = [{"between": ["x0", f"y{i}"], "rho": 0.1} for i in range(5000)]
    keys = {f"key{i}": 1 for i in range(5000)}
    for study in (in_formula, sizes.variables(20) | {"correlation": pairs}, in_formula | keys):
        with (
            mock.patch.object(errors, "get_close_matches", return_value=[]) as search,
            pytest.raises(StudyError, match=r"^at least \d+ mistakes"),
        ):
            Study.from_dict(study)
        assert 0 < search.call_count < 500


def test_memory_grows_no_faster_than_the_ground_line():
    def peak(points):
        return with_peak_memory(lambda: Study.from_dict(sizes.ground_points(points)))[1]

    peak(10)  # imports
    assert peak(1000) < 12 * peak(100)


@pytest.mark.skipif(sys.platform != "linux", reason="RLIMIT_AS is only enforced on Linux")
def test_an_enormous_mesh_is_refused_within_two_gigabytes(tmp_path):
    study = sizes.slices(2)
    model = study["model"]
    del model["slices"], model["method"]
    model |= {"type": "fem", "mesh_size": 1e-6}
    model["layers"][0] |= {"youngs_modulus": 1e5, "poisson": 0.3}
    (tmp_path / "fine.toml").write_text(as_toml(study))
    capped = ("sh", "-c", 'ulimit -v 2000000 && OPENBLAS_NUM_THREADS=1 exec "$@"', "sh")
    run = [*capped, *COMMAND, "run", tmp_path / "fine.toml"]
    done = subprocess.run(run, capture_output=True, text=True, timeout=120)
    assert done.returncode == 2 and "model.mesh_size" in done.stderr and "limit" in done.stderr


@pytest.mark.parametrize("verb", ["run", "compare"])
def test_an_unwritable_folder_is_found_before_the_computing(verb, tmp_path):
    (tmp_path / "file").touch()
    with mock.patch.object(Plan, "run") as run:
        done = command(verb, "rigid-block", "--out", tmp_path / "file" / "out")
    assert done.status == 2 and "cannot write to this folder" in done.err
    run.assert_not_called()
