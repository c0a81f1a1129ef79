import pytest

from ot_slope import StudyError
from ot_slope.inputs.distribution import Distribution
from ot_slope.inputs.table import read_table


def test_cov_scales_with_the_size_of_the_mean():
    assert read_table(Distribution, {"mean": -20, "cov": 0.1}).spread == pytest.approx(2)


def test_min_and_max_truncate_only_an_unbounded_distribution():
    assert read_table(Distribution, {"mean": 1, "sd": 1, "min": 0}).truncated
    assert not read_table(Distribution, {"dist": "uniform", "min": 0, "max": 1}).truncated


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({"mean": 1}, "needs sd or cov"),
        ({"sd": 1}, "needs mean"),
        ({"mean": 1, "sd": 1, "cov": 0.1}, "sd or cov, not both"),
        ({"mean": 1, "sd": -1}, "x.sd: must be at least 0, not -1"),
        ({"mean": 0, "cov": 0.1}, "mean of zero"),
        ({"mean": 1, "sd": 1, "min": 2, "max": 2}, "must be less than max"),
        ({"mean": 1, "sd": 0, "min": 2}, "must lie between min and max"),
        ({"dist": "gauss", "mean": 1, "sd": 1}, "'normal'"),
        ({"dist": "lognormal", "mean": -1, "sd": 1}, "mean above zero"),
        ({"dist": "exponential", "mean": 1, "sd": 1}, "takes no sd"),
        ({"dist": "uniform", "min": 0}, "needs max"),
        ({"dist": "triangular", "min": 0, "mode": 3, "max": 2}, "mode (3)"),
        ({"dist": "beta", "mean": 1, "sd": 2, "min": 0, "max": 5}, "sd must be less than 2"),
        ({"dist": "table", "values": [0, 1], "cdf": [0]}, "same length"),
        ({"dist": "table", "values": [1, 0], "cdf": [0, 1]}, "values must increase"),
        ({"dist": "table", "values": [0, 1], "cdf": [0, 0.9]}, "from 0 to 1"),
    ],
)
def test_an_impossible_distribution_is_refused(written, message):
    with pytest.raises(StudyError) as caught:
        read_table(Distribution, written, "x")
    assert str(caught.value).startswith("x") and message in str(caught.value)
