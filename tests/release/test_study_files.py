"""A release's study files load, and give every key that they gave. Their figures may change."""

import json
import shutil

from release.command import command, contents
from release.releases import label
from release.results import function_study, has_drawing, key_paths
from release.study_keys import study_keys

import ot_slope

# Keys that a study gave only because of a fault that docs/upgrading.md names. These samples fail,
# and were taken as unsolved; tests/models/soil/slices/test_kernel.py has some that still are.
CORRECTED = {"0.1.0-slope-conditions": ("/special_samples", "/warnings[]")}


def test_a_study_gives_every_key_word_and_file(archive, saved, expected, tmp_path):
    shutil.unpack_archive(archive.parents[1] / "studies.zip", tmp_path / "studies")
    file = expected["study"]
    result = (ot_slope.load(tmp_path / "studies" / file) if file else function_study()).run()
    old = json.loads((saved / "result.json").read_bytes())
    lost, corrected = (
        key_paths(old) - key_paths(result.to_dict()),
        CORRECTED.get(label(archive), ()),
    )
    assert not {path for path in lost if not any(part in path for part in corrected)}
    assert result.ok == expected["ok"]

    # Saving works out the figures' numbers, which the undrawn studies are spared.
    if "report" in expected:
        out = tmp_path / "out"
        result.save(out, report=False)
        assert not set(expected["files"]) - contents(out.iterdir(), out)
        assert not [name for name in expected["drawings"] if not has_drawing(result, name)]


def test_the_templates_that_it_wrote_load(surface, studies):
    for model in surface["models"]:
        ot_slope.load(studies / "templates" / f"{model}.toml")


def test_every_model_still_has_a_template(surface, tmp_path):
    for model in surface["models"]:
        assert command("new", model, tmp_path / model)[0] == 0, model
        assert (tmp_path / model).read_bytes()


def test_bundled_studies_keep_their_names_and_limit_states(surface):
    for name, limit_states in surface["bundled"].items():
        assert not set(limit_states) - set(ot_slope.load(name).limit_states), name


def test_every_key_takes_what_it_took(surface):
    now = study_keys()
    assert not set(surface["study_keys"]) - set(now)
    lost = {path: set(old) - now[path] for path, old in surface["study_keys"].items()}
    assert not {path: facts for path, facts in lost.items() if facts}
