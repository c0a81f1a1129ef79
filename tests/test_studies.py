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
    "sakurai-doi": [
        # By scikit-fem, on 15,000 quadratic triangles.
        ("limit_states/plane/factor_of_safety", 1.230, 0.006),
        ("limit_states/plane/methods/fosm/beta", 2.449, 0.05),
        ("limit_states/plane/methods/fosm/importance/friction", 0.791, 0.01),
        ("limit_states/circle/factor_of_safety", 1.9786, 0.008),
        ("limit_states/circle/methods/fosm/beta", 5.198, 0.04),
        ("limit_states/deep/factor_of_safety", 1.2461, 0.005),
        ("limit_states/deep/methods/fosm/beta", 1.776, 0.03),
        ("limit_states/bed/factor_of_safety", 1.178, 0.008),
        ("limit_states/bed/methods/fosm/beta", 1.71, 0.07),
        # By the closed form of their appendix.
        ("cases/1/limit_states/plane/methods/fosm/beta", 5.364, 0.05),
        ("cases/2/limit_states/plane/methods/fosm/beta", 2.701, 0.05),
        ("cases/3/limit_states/plane/methods/fosm/beta", 2.488, 0.05),
    ],
    "fill-on-soft-clay": [
        # By scikit-fem, on 13,000 quadratic triangles of one size.
        ("limit_states/deep/factor_of_safety", 1.5538, 0.005),
        ("limit_states/deep/load", 467.9, 1.5),
        ("limit_states/under-slope/factor_of_safety", 1.285, 0.005),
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
