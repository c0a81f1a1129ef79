"""Our value for a case. A study is a bundled one, a file under `studies/`, or `dominance-lines`."""

import tomllib
from functools import cache
from pathlib import Path

from support.runs import result_of

import ot_slope
from ot_slope.models.wall.two_run import mean_dominance

STUDIES = {path.stem: path for path in Path(__file__).with_name("studies").rglob("*.toml")}


@cache
def _result(study, changes):
    if study in STUDIES or changes:
        return ot_slope.load(STUDIES.get(study, study), tomllib.loads(changes)).run().to_dict()
    return result_of(study).to_dict()


def our_value(problem, case):
    keys = case.path.split("/")
    if problem.study == "dominance-lines":  # no study has the paper's 21 factors of safety
        mode, factor_of_safety = keys
        return 100 * mean_dominance(mode, float(factor_of_safety))
    found = _result(problem.study, problem.set)
    for key in keys:
        found = found[int(key) if isinstance(found, list) else key]
    return found
