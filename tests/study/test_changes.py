from copy import deepcopy

import pytest

from ot_slope import StudyError
from ot_slope.study.changes import changed

STUDY = {
    "variables": {"phi": {"mean": 30, "sd": 2}},
    "model": {
        "dip": 40,
        "friction": "phi",
        "cohesion": {"dist": "lognormal", "mean": 10, "cov": 0.2},
        "anchor": {"force": 50, "plunge": 10},
        "layers": [{"name": "clay", "cohesion": 5}, {"name": "no. 2", "cohesion": 6}],
    },
}
LOGNORMAL = {"dist": "lognormal", "mean": 10}


@pytest.mark.parametrize(
    ("changes", "path", "expected"),
    [
        ({"dip": 30}, "model/dip", 30),
        ({"model.dip": 30}, "model/dip", 30),
        ({"dip.sd": 2}, "model/dip", {"mean": 40, "sd": 2}),
        ({"uplift": 5}, "model/uplift", 5),
        ({"cohesion": 8}, "model/cohesion", 8),
        ({"cohesion": {"mean": 8, "sd": 1}}, "model/cohesion", {"mean": 8, "sd": 1}),
        ({"cohesion.mean": 8}, "model/cohesion", LOGNORMAL | {"mean": 8, "cov": 0.2}),
        ({"cohesion.sd": 3}, "model/cohesion", LOGNORMAL | {"sd": 3}),
        ({"cohesion": {"sd": 3}}, "model/cohesion", LOGNORMAL | {"sd": 3}),
        ({"anchor.force": 70}, "model/anchor", {"force": 70, "plunge": 10}),
        ({"anchor": {"force": 70}}, "model/anchor", {"force": 70, "plunge": 10}),
        ({"anchor.force.cov": 0.1}, "model/anchor/force", {"mean": 50, "cov": 0.1}),
        ({"phi.sd": 4}, "variables/phi", {"mean": 30, "sd": 4}),
        ({"friction.sd": 4}, "variables/phi", {"mean": 30, "sd": 4}),
        ({"friction": 25}, "model/friction", 25),
        ({"clay.cohesion": 9}, "model/layers/0/cohesion", 9),
        ({"no. 2.cohesion": 9}, "model/layers/1/cohesion", 9),
        ({"analysis.seed": 3}, "analysis", {"seed": 3}),
        ({"title": "Wet"}, "title", "Wet"),
    ],
)
def test_a_name_reaches_its_input_and_leaves_the_original_alone(changes, path, expected):
    study = deepcopy(STUDY)
    found = changed(study, changes)
    for step in path.split("/"):
        found = found[int(step) if step.isdigit() else step]
    assert found == expected
    assert study == STUDY


def test_a_misspelt_key_of_a_distribution_is_refused():
    with pytest.raises(StudyError, match="did you mean 'sd'"):
        changed(STUDY, {"cohesion.sdd": 1})


@pytest.mark.parametrize("section", ["model", "variables", "analysis"])
def test_a_section_cannot_become_a_number(section):
    with pytest.raises(StudyError, match=f"{section}: must be a TOML table, not 3"):
        changed(STUDY, {section: 3, "dip": 30})
