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
    "rigid-block-remedies": [
        # By quadrature; the tolerances are about four standard errors of the sampling.
        (BLOCK_PF, 0.29973, 0.004),
        (f"cases/better-tested/{BLOCK_PF}", 0.05465, 0.002),
        (f"cases/anchored/{BLOCK_PF}", 0.17453, 0.0035),
        (f"cases/both/{BLOCK_PF}", 0.001964, 0.0004),
        # By an independent calculation with NumPy and SciPy.
        ("design/value", 135.989, 0.01),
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
    "braced-wall": [
        # By an independent solution of the beam, with 0.05 m elements.
        ("limit_states/bending/factor_of_safety", 1.919, 0.029),
        ("limit_states/bending/methods/fosm/beta", 2.742, 0.04),
        ("limit_states/bending/methods/fosm/importance/ka", 0.623, 0.02),
        ("limit_states/bending/methods/two-run/beta", 2.715, 0.04),
        ("limit_states/bending/methods/form/beta", 1.824, 0.03),
        ("limit_states/upper.buckling/methods/fosm/beta", 1.248, 0.03),
        ("limit_states/upper.buckling/methods/fosm/importance/ka", 0.811, 0.02),
        ("limit_states/upper.buckling/methods/two-run/beta", 1.201, 0.03),
        ("limit_states/upper.buckling/methods/form/beta", 1.156, 0.03),
        ("limit_states/lower.buckling/methods/fosm/beta", 1.734, 0.03),
        ("limit_states/lower.buckling/methods/fosm/importance/ka", 0.820, 0.02),
        ("limit_states/lower.buckling/methods/two-run/beta", 1.632, 0.03),
        ("limit_states/lower.buckling/methods/form/beta", 1.365, 0.03),
    ],
    "braced-wall-shortcut": [
        # By an independent solution of the beam, with 0.05 m elements.
        ("limit_states/bending/factor_of_safety", 1.660, 0.025),
        ("limit_states/bending/methods/fosm/beta", 2.967, 0.04),
        ("limit_states/bending/methods/fosm/importance/ka", 0.323, 0.02),
        ("limit_states/bending/methods/two-run/beta", 4.187, 0.05),
        ("limit_states/bending/methods/form/beta", 2.170, 0.03),
        ("limit_states/upper.buckling/methods/fosm/beta", 2.311, 0.03),
        ("limit_states/upper.buckling/methods/two-run/beta", 2.403, 0.03),
        ("limit_states/upper.buckling/methods/form/beta", 1.995, 0.03),
        ("limit_states/lower.buckling/methods/fosm/beta", 2.156, 0.03),
        ("limit_states/lower.buckling/methods/two-run/beta", 2.418, 0.03),
        ("limit_states/lower.buckling/methods/form/beta", 1.642, 0.03),
        # From 200,000 samples of it; four standard errors of the difference from our 10,000.
        ("limit_states/bending/methods/mc/pf", 0.0167, 0.0053),
    ],
    "cho": [
        # Published, and quoted second-hand: 1.356 and 0.079. An independent simulation gives 0.076
        # to 0.090, by its slices and circles, and 0.031 to 0.035 on the fixed circle; the bands
        # are those, widened by about six standard errors of our 20,000 samples.
        ("limit_states/critical/factor_of_safety", 1.356, 0.012),
        ("limit_states/critical/methods/mc/pf", 0.0825, 0.0195),
        ("limit_states/critical.fixed/methods/mc/pf", 0.034, 0.008),
    ],
    "least-beta": [
        # By an independent calculation with the method of slices.
        ("limit_states/least-fs/factor_of_safety", 1.421, 0.012),
        ("limit_states/least-fs/methods/form/beta", 3.75, 0.2),
        ("limit_states/least-beta/factor_of_safety", 1.868, 0.02),
        ("limit_states/least-beta/methods/fosm/beta", 1.806, 0.025),
        ("limit_states/least-beta/methods/form/beta", 1.806, 0.025),
    ],
    "mine-slope-scalar": [
        # By an independent calculation with NumPy and SciPy.
        ("details/blocks/2+3+4/p_b", 0.00024719, 2e-7),
        ("details/blocks/3+4+5/plunge", 58.21, 0.02),
        ("limit_states/1+2+3/methods/form/beta", 0.25351, 0.0002),
        ("limit_states/2+3+4/methods/form/beta", 2.2394, 0.005),
        ("limit_states/3+4+5/factor_of_safety", 1.2472, 0.001),
        ("limit_states/3+4+5/methods/form/beta", 0.5369, 0.003),
        ("limit_states/1+2+3/details/bolts/design_factor", 2.3542, 0.002),
        ("limit_states/1+2+3/details/bolts/force_ratio", 0.3502, 0.001),
    ],
    "mine-slope-vector": [
        # From a million samples, by an independent calculation with NumPy and SciPy.
        (f"limit_states/{block}/methods/mc/pf", pf, 0.007)
        for block, pf in (
            ("3+4+5", 0.4786),
            ("1+4+5", 0.4217),
            ("2+3+4", 0.3079),
            ("2+3+5", 0.0298),
        )
    ],
    "joint-survey": [
        # The sets that the readings were drawn from, to three standard errors, 1/√(NK) each.
        ("details/joints", 830, 0),
        ("details/sets/3/dip_direction", 330, 3.3),
        ("details/sets/3/dip", 88, 3.3),
        ("details/sets/4/dip_direction", 270, 5.7),
        ("details/sets/4/dip", 50, 4.4),
    ],
    "hoek-bray-wedge": [
        # By an independent calculation from the exact angles: FORM, and four million samples.
        ("cases/saturated/limit_states/sliding/factor_of_safety", 1.3419, 0.001),
        ("cases/dry/limit_states/sliding/factor_of_safety", 1.9721, 0.001),
        ("limit_states/sliding/methods/form/beta", 2.4914, 0.005),
        (BLOCK_PF, 0.0035, 0.00075),
    ],
    "sau-mau-ping": [
        # By an independent calculation: FORM, and four million samples.
        ("limit_states/sliding/factor_of_safety", 1.3305, 0.001),
        ("limit_states/sliding/methods/form/beta", 1.5557, 0.003),
        (BLOCK_PF, 0.0648, 0.0032),
    ],
}
# Words from each warning that a study is meant to draw.
WARNINGS = {"kitaura": ["independent slices"], "hoek-bray-wedge": ["contradicts FORM"]}
# The same, where a kind of warning recurs for many limit states.
_OF_BLOCKS = ["cannot move", "a linear fit explains only"]
RECURRING = {
    "mine-slope-scalar": [*_OF_BLOCKS, "passes 90°", "nothing drives it", "several design points"],
    "mine-slope-vector": _OF_BLOCKS,
    "joint-survey": _OF_BLOCKS,
    "braced-wall-shortcut": ["no equilibrium"],
}
WARNINGS["braced-wall-shortcut"] = [
    "bending: Two-run: its premise does not hold",
    "lower.buckling: Two-run: its premise does not hold",
]


@cache
def result_of(study):
    return ot_slope.load(study).run()


def test_every_bundled_study_has_expected_values():
    assert set(EXPECTED) == set(bundled_studies())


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
