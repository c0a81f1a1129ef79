"""Study files as people save and type them."""

import json
import tomllib
from pathlib import Path

import jsonschema
import pytest
from support.models import BLOCK, EVERY_INPUT_RANDOM

import ot_slope
from ot_slope.study.reading import bundled_studies
from ot_slope.study.schema import study_schema

STUDY = """title = "斜面の安定"
[model]
type = "block"
weight = 460.0
dip = 46.8
length = 10.96
cohesion = { mean = 10.0, sd = 0.5 }
friction = { mean = 39.0, sd = 2.0 }
[analysis]
methods = ["fosm"]
"""
SLOPE = {
    "type": "slope",
    "ground": [[0.0, 18.288], [18.288, 18.288], [42.672, 6.096], [54.864, 6.096]],
    "base": 0,
    "layers": [{"name": "soil", "unit_weight": 18.85, "cohesion": 28.728, "friction": 20}],
}
TEMPLATES = sorted(Path(ot_slope.__file__).parent.glob("models/**/template.toml"))


def refusal(study):
    with pytest.raises(ot_slope.StudyError) as caught:
        ot_slope.load(study) if isinstance(study, Path) else ot_slope.Study.from_dict(study)
    return str(caught.value)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp932"])
def test_any_encoding_and_line_ending_gives_the_papers_index(tmp_path, encoding, ending):
    path = tmp_path / "現場 A" / "岩盤 1.toml"
    path.parent.mkdir()
    path.write_bytes(STUDY.replace("\n", ending).encode(encoding))
    result = ot_slope.load(path).run()
    assert result.to_dict()["title"] == "斜面の安定"
    assert result.records()[0]["beta"] == pytest.approx(1.539906, abs=1e-6)


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("dip = 46,8", "decimals with a point"),
        ("dip = 46.8°", "without its unit"),
        ("dip =\u300046.8", "half width"),
        ("dip = “steep”", "straight quotes"),
        ("dip = steep", "text in quotes"),
        (r'dip = "C:\data\dips.csv"', "single quotes"),
    ],
)
def test_a_slip_of_the_keyboard_is_named_with_its_line(tmp_path, line, hint):
    path = tmp_path / "study.toml"
    path.write_text(STUDY.replace("dip = 46.8", line), encoding="utf-8")
    message = refusal(path)
    assert "line 5" in message
    assert hint in message


def test_names_take_any_letter_case_and_centre_either_spelling():
    circle = {"name": "c", "center": [36.576, 27.432], "radius": 24.384, "method": "Bishop"}
    layer = SLOPE["layers"][0] | {"cohesion": {"dist": "LogNormal", "mean": 28.728, "cov": 0.1}}
    model = SLOPE | {"type": "Slope", "layers": [layer], "surfaces": [circle]}
    moved = {"higher": {"c.centre": [36.576, 30]}}
    study = {"model": model, "analysis": {"methods": ["FOSM"]}, "cases": moved}
    result = ot_slope.Study.from_dict(study).run().to_dict()
    entry = result["limit_states"]["c"]
    assert entry["factor_of_safety"] == pytest.approx(2.077, abs=0.005)  # Fredlund and Krahn
    assert list(entry["methods"]) == ["fosm"]
    assert result["cases"]["higher"]["limit_states"]["c"]["details"]["centre"] == [36.576, 30]
    jsonschema.validate(study, study_schema())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cohesion": {"dist": "lognormal", "mean": 10, "cov": 30}}, "write 0.3"),
        ({"unit_weight": 1.8}, "t/m³"),
        ({"friction": 0.6}, "radians"),
        ({"youngs_modulus": 50}, "MPa"),
    ],
)
def test_a_value_in_the_wrong_unit_draws_a_warning(changes, words):
    def warnings(changes):
        layer = SLOPE["layers"][0] | {"youngs_modulus": 5e4, "poisson": 0.3} | changes
        model = SLOPE | {"type": "fem", "layers": [layer], "mesh_size": 8}
        return ot_slope.Study.from_dict({"model": model}).warnings

    (warning,) = warnings(changes)
    assert f"soil.{next(iter(changes))}" in warning
    assert words in warning
    assert warnings({}) == []


def test_all_of_a_files_mistakes_are_reported_at_once():
    model = BLOCK | {"dip": 120, "lenght": 3, "friction": "phi"}
    message = refusal(
        {
            "model": model,
            "analysis": {"samples": 0, "methods": ["from"]},
            "correlation": [{"between": ["coh", "friction"], "rho": 0.1}],
            "cases": {"wet": {"uplift": -1}},
        }
    )
    keys = "model.dip", "model.lenght", "'phi'", "analysis.samples", "'from'", "'coh'", "cases.wet"
    assert "7 mistakes" in message
    assert all(key in message for key in keys)


def test_the_schema_takes_every_study_that_runs():
    validator = jsonschema.Draft202012Validator(json.loads(json.dumps(study_schema())))
    validator.check_schema(validator.schema)
    files = [*TEMPLATES, *bundled_studies().values()]
    studies = [tomllib.loads(path.read_text(encoding="utf-8")) for path in files]
    for study in [*studies, *EVERY_INPUT_RANDOM.values()]:
        assert [error.message for error in validator.iter_errors(study)] == []


@pytest.mark.parametrize(
    "changes",
    [{"frcition": 30}, {"dip": 120}, {"type": "blok"}, {"cohesion": {"mean": 1, "sdd": 1}}],
)
def test_the_schema_refuses_what_the_product_does(changes):
    assert not jsonschema.Draft202012Validator(study_schema()).is_valid({"model": BLOCK | changes})
    assert refusal({"model": BLOCK | changes})
