from dataclasses import replace
from decimal import Decimal

import pytest
from verification.page import row
from verification.table import Case

CASE = Case("beta", Decimal("1.500"), Decimal("0.005"), published=Decimal("1.50"))


def test_a_row():
    assert row("A", CASE, 1.4968).text == "| A | β | 1.50 | 1.500 ± 0.005 | 1.497 | -0.003 |  |"


@pytest.mark.parametrize(
    ("case", "found", "same"),
    [
        (CASE, 1.50051, True),  # the last digit rounds the other way
        (CASE, 1.503, False),
        (replace(CASE, published=Decimal("1.501")), 1.50049, False),
        (replace(CASE, tolerance=Decimal("0.006")), 1.50049, False),
    ],
)
def test_only_noise_in_our_value_is_forgiven(case, found, same):
    assert row("A", case, found).matches(row("A", CASE, 1.50049).text) == same


def test_a_case_can_fail():
    assert CASE.holds(1.504) and CASE.meets_print(1.504)
    assert not any(CASE.holds(x) or CASE.meets_print(x) for x in (1.506, 1.494, float("nan")))
