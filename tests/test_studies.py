"""Every bundled study runs and meets values from outside. A new study adds rows to EXPECTED."""

from functools import cache, reduce

import pytest

import ot_slope
from ot_slope.bundled import bundled_studies

BLOCK_PF = "limit_states/sliding/methods/mc/pf"
FRAGILITY = "limit_states/toe/methods/fragility"
# Case: mean Pf, and its cov.
KITAURA = {
    2: (0.2017, 0.995),
    3: (0.2456, 1.076),
    4: (0.2215, 1.133),
    5: (0.252, 1.108),
    6: (0.2424, 1.095),
    7: (0.8335, 0.263),
}
# Study: (path in the result, value, tolerance), under where the values come from.
EXPECTED = {
    "rigid-block": [
        # Printed in the paper.
        ("limit_states/sliding/factor_of_safety", 1.087, 0.0005),
        # By quadrature; the tolerances are about four standard errors of the sampling.
        (BLOCK_PF, 0.05465, 0.001),
        (f"cases/scattered/{BLOCK_PF}", 0.29973, 0.002),
    ],
    "kitaura": [
        # His equations on the stand-in section, by an independent calculation with NumPy and SciPy.
        ("limit_states/toe/factor_of_safety", 1.128, 0.003),
        (f"{FRAGILITY}/pf", 0.1341, 0.005),
        *(
            (f"cases/{case}/{FRAGILITY}/uncertain_means/{key}", value, tolerance)
            for case, (mean, cov) in KITAURA.items()
            for key, value, tolerance in (("pf_mean", mean, 0.006), ("pf_cov", cov, 0.025))
        ),
    ],
    "acads-1a": [
        # Published by xslope, to three decimals; Slide2's Bishop is 0.002 higher.
        ("limit_states/fellenius/factor_of_safety", 0.942, 0.002),
        ("limit_states/bishop/factor_of_safety", 0.985, 0.002),
        ("limit_states/spencer/factor_of_safety", 0.984, 0.002),
        ("limit_states/morgenstern-price/factor_of_safety", 0.984, 0.002),
    ],
    "least-beta": [
        # By an independent calculation with the method of slices.
        ("limit_states/least-fs/factor_of_safety", 1.421, 0.012),
        ("limit_states/least-fs/methods/form/beta", 3.75, 0.2),
        ("limit_states/least-beta/factor_of_safety", 1.868, 0.02),
        ("limit_states/least-beta/methods/fosm/beta", 1.806, 0.025),
        ("limit_states/least-beta/methods/form/beta", 1.806, 0.025),
    ],
}
# Words from each warning that a study is meant to draw.
WARNINGS = {"kitaura": ["independent slices"]}


@cache
def result_of(study):
    return ot_slope.load(study).run()


def test_every_bundled_study_has_expected_values():
    assert set(EXPECTED) == set(bundled_studies())


@pytest.mark.parametrize("study", bundled_studies())
def test_it_runs_with_only_the_warnings_that_it_should(study):
    result, meant = result_of(study), WARNINGS.get(study, [])
    assert result.ok and len(result.warnings) == len(meant)
    assert all(words in warning for words, warning in zip(meant, result.warnings, strict=True))


@pytest.mark.parametrize(
    ("study", "path", "value", "tolerance"),
    [(study, *row) for study, rows in EXPECTED.items() for row in rows],
)
def test_it_meets_the_expected_value(study, path, value, tolerance):
    found = reduce(lambda table, key: table[key], path.split("/"), result_of(study).to_dict())
    assert found == pytest.approx(value, abs=tolerance)
