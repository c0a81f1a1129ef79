"""A study's mistakes, as its author meets them, and its cases."""

import math

import pytest
from support.study_tables import block_tables, formula_tables

from ot_slope import Study, StudyError

SCATTERED = {"mean": 40, "sd": 2}


def correlated(*pairs):
    entries = [{"between": [first, second], "rho": rho} for first, second, rho in pairs]
    return block_tables(dip=SCATTERED) | {"correlation": entries}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({}, "model: missing"),
        ({"model": {}}, "model.type: missing"),
        (block_tables(type="blok"), "no model 'blok'; choose from block"),
        (block_tables(frcition=30), "model.frcition: unknown key; did you mean 'friction'?"),
        (block_tables(friction=120), "model.friction: must be at least 0 and less than 90"),
        (block_tables(friction={"mean": 120, "sd": 1}), "model.friction: its mean must be"),
        (block_tables(friction="phi"), "model.friction: 'phi' is not under [variables]"),
        (block_tables(cohesion=math.nan), "model.cohesion: must be a finite number"),
        (block_tables(cohesion={"mean": 10, "sd": -1}), "model.cohesion.sd: must be at least 0"),
        (block_tables(cohesion={"mean": 9, "sd": 1, "cov": 1}), "model.cohesion: give sd or cov"),
        (block_tables(area=20), "not both"),
        (block_tables(anchor={"plunge": 5}), "model.anchor.force: missing"),
        (block_tables() | {"format": 2}, "reads format 1, not 2"),
        (block_tables() | {"analyses": {}}, "did you mean 'analysis'?"),
        (block_tables() | {"analysis": {"methods": "mc"}}, "analysis.methods: must be a list"),
        (block_tables() | {"analysis": {"margin": "sum"}}, "analysis.margin: must be"),
        (block_tables() | {"cases": {"wet": {"uplft": 5}}}, "cases.wet: model.uplft: unknown key"),
        (block_tables() | {"cases": {"wet": 5}}, "cases.wet: must be a TOML table"),
        (correlated(("coh", "friction", 0.3)), "no variable 'coh'; did you mean 'cohesion'?"),
        (correlated(("dip", "friction", 1)), "correlation[1].rho: must be less than 1"),
        (correlated(("dip", "dip", 0.5)), "both names are the variable 'dip'"),
        (correlated(("dip", "friction", 0.1), ("friction", "dip", 0.2)), "already have"),
        (
            correlated(
                ("cohesion", "friction", 0.9), ("cohesion", "dip", 0.9), ("friction", "dip", -0.9)
            ),
            "correlation: no joint distribution",
        ),
        (formula_tables({"g": "len([x]) - x"}), "model.limit_states.g: 'len' is not a function"),
        (formula_tables({"g": "y - x"}), "model.limit_states.g: 'y' is not under [variables]"),
        (formula_tables({}), "needs at least one entry"),
    ],
)
def test_a_mistake_is_named_with_its_key_and_cause(tables, message):
    with pytest.raises(StudyError) as caught:
        Study.from_dict(tables)
    assert message in str(caught.value)


def test_each_case_starts_from_the_study_as_written():
    cases = {"flat": {"dip": 30}, "weak": {"friction.mean": 20}}
    data = Study.from_dict(block_tables(cohesion=0) | {"cases": cases}).run().to_dict()
    angles = [(data, 39, 46.8), (data["cases"]["flat"], 39, 30), (data["cases"]["weak"], 20, 46.8)]
    for part, friction, dip in angles:
        expected = math.tan(math.radians(friction)) / math.tan(math.radians(dip))
        assert part["limit_states"]["sliding"]["factor_of_safety"] == pytest.approx(expected)
