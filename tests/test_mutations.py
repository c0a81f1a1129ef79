"""Damaged input gives a result in strict JSON or a StudyError, and nothing else."""

import numpy as np
import pytest
from support import mutations

from ot_slope import Study

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
# The number of seeds, for templates and bundled studies that between them cover every model
SEEDS = {
    "rigid-block": 40, "formula": 30, "plane": 15, "hoek-bray-wedge": 15, "key_block": 4,
    "kitaura": 6, "slope": 3, "fem": 3, "braced-wall": 4,
}  # fmt: skip


def outcomes(mutate, seeds):
    found = set()
    for seed in seeds:
        path, done = mutate(seed)
        try:
            found.add(mutations.outcome_of(path))
        except Exception as error:
            error.add_note(f"seed {seed}: {done}")
            raise
    return found


@pytest.mark.parametrize("name", SEEDS)
def test_a_damaged_study_is_run_or_refused(name, tmp_path):
    seeds = range(SEEDS[name])
    found = outcomes(lambda seed: mutations.mutated_study(name, seed, tmp_path), seeds)
    assert len(seeds) < 15 or found == {"ran", "refused"}


@pytest.mark.parametrize("kind", mutations.TABLES)
def test_a_damaged_table_is_read_or_refused(kind, tmp_path):
    seeds = range(50 if kind == "hazard" else 10)  # few changes leave a curve sound
    found = outcomes(lambda seed: mutations.mutated_table(kind, seed, tmp_path), seeds)
    assert found == {"ran", "refused"}


def test_a_damaged_expression_is_run_or_refused(tmp_path):
    found = outcomes(lambda seed: mutations.mutated_expression(seed, tmp_path), range(60))
    assert found == {"ran", "refused"}


def test_a_normal_that_lies_along_the_searchs_own_first_direction():
    way = np.random.default_rng(0).standard_normal(2)
    tables = {
        "variables": {name: {"mean": 0, "sd": 1} for name in "ab"},
        "model": {"type": "formula", "limit_states": {"g": f"1 - {way[0]} * a - {way[1]} * b"}},
        "analysis": {"methods": ["form"]},
    }
    [row] = Study.from_dict(tables).run().records()
    assert row["beta"] == pytest.approx(1 / np.linalg.norm(way))
