"""Every bundled study runs and meets values from outside: in tests/verification, or in EXPECTED."""

from functools import reduce

import pytest
from support.runs import result_of
from verification.table import PROBLEMS

from ot_slope.report.csv_tables import importance_rows
from ot_slope.study.reading import bundled_studies

BLOCK_PF = "limit_states/sliding/methods/mc/pf"
# Study: (path in the result, value, tolerance), under where the values come from.
EXPECTED = {
    "rigid-block-remedies": [
        # By quadrature; the tolerances are about four standard errors of the sampling.
        (BLOCK_PF, 0.29973, 0.004),
        (f"cases/better-tested/{BLOCK_PF}", 0.05465, 0.002),
        (f"cases/anchored/{BLOCK_PF}", 0.17453, 0.0035),
        (f"cases/both/{BLOCK_PF}", 0.001964, 0.0004),
        # By an independent calculation with NumPy and SciPy.
        ("design/value", 135.989, 0.01),
    ],
    # By an independent script, one circle fails at su = 26.8 kPa.
    "till-over-clay": [("summary/beta", 2.30, 0.04)],
    # By an independent search with Bishop's method, and a million weighted samples.
    "slipped-cutting": [
        ("updated/variables/clay.cohesion/mean", 4.15, 0.12),
        ("summary/beta", 1.73, 0.06),
        ("design/value", 2.37, 0.04),
    ],
    # By an independent calculation with Bishop's method, and quadrature.
    "dyke-after-flood": [
        ("summary/beta", 2.786, 0.07),
        ("fragility/limit_states/landward/total_before/pf", 0.034, 0.004),
    ],
    # By a separate beam solution, and quadrature.
    "monitored-wall": [
        ("updated/variables/sand.friction/mean", 33.015, 0.085),
        ("summary/beta", 0.63, 0.1),
    ],
    # By an independent finite element calculation, which has 1.298 on a circle near the critical.
    "river-dyke": [
        ("details/seepage/flow", 3.88e-6, 0.12e-6),
        ("summary/factor_of_safety", 1.29, 0.015),
    ],
    # By an independent script, on the circle found; the dam's shell has Dupuit's parabola.
    "nailed-cut": [("summary/factor_of_safety", 1.684, 0.005)],
    "dam-load-cases": [("summary/factor_of_safety", 1.96, 0.03)],
    "clay-excavation": [
        # By hand: S = (15 + 18.5·3 + 17·7)·11.8²/2, and 7.19·9 over 9.81·8/2.
        ("limit_states/heave/load", 13193, 1),
        ("limit_states/piping/factor_of_safety", 1.649, 0.001),
        # By a separate simulation of the embedment's two integrals, with a million samples.
        ("summary/beta", 2.419, 0.08),
        ("limit_states/embedment/methods/form/beta", 2.419, 0.05),
    ],
    "road-cutting": [
        # By an independent calculation with NumPy.
        ("details/sets/3/weighted_count", 108.44, 0.22),
        ("details/kinematics/toppling/count", 20, 0),
    ],
    "joint-survey": [
        # The sets that the readings were drawn from, to three standard errors, 1/√(NK) each.
        ("details/joints", 830, 0),
        ("details/sets/3/dip_direction", 330, 3.3),
        ("details/sets/3/dip", 88, 3.3),
        ("details/sets/4/dip_direction", 270, 5.7),
        ("details/sets/4/dip", 50, 4.4),
    ],
}
# Words from each warning that a study is meant to draw.
WARNINGS = {"kitaura": ["independent slices"], "hoek-bray-wedge": ["contradicts FORM"]}
# The same, where a kind of warning recurs for many limit states.
_OF_BLOCKS = ["cannot move", "a linear fit explains only"]
RECURRING = {
    "mine-slope-scalar": [*_OF_BLOCKS, "passes 90°", "no driving force", "several design points"],
    "mine-slope-vector": _OF_BLOCKS,
    "joint-survey": _OF_BLOCKS,
    "road-cutting": _OF_BLOCKS,
    "braced-wall-shortcut": ["toe failure"],
    "monitored-wall": ["toe failure"],
}
WARNINGS["braced-wall-shortcut"] = [
    "bending: Two-run: its assumption does not hold",
    "lower.buckling: Two-run: its assumption does not hold",
]


def test_every_bundled_study_has_expected_values():
    verified = {problem.study for problem in PROBLEMS}
    assert set(bundled_studies()) - verified == set(EXPECTED)


@pytest.mark.parametrize("study", bundled_studies())
def test_it_runs_with_only_the_warnings_that_it_should(study):
    result, meant = result_of(study), WARNINGS.get(study, [])
    others = [w for w in result.warnings if not any(k in w for k in RECURRING.get(study, []))]
    assert result.ok and len(others) == len(meant)
    assert all(words in warning for words, warning in zip(meant, others, strict=True))


@pytest.mark.parametrize(
    ("study", "path", "value", "tolerance"),
    [(study, *row) for study, rows in EXPECTED.items() for row in rows],
)
def test_it_meets_the_expected_value(study, path, value, tolerance):
    found = reduce(lambda table, key: table[key], path.split("/"), result_of(study).to_dict())
    assert found == pytest.approx(value, abs=tolerance)


@pytest.mark.parametrize("study", bundled_studies())
def test_a_study_with_a_random_input_has_importance_factors(study):
    result = result_of(study)._result
    assert bool(importance_rows(result)) == bool(result.variables)
