import pytest
from verification.results import STUDIES, our_value
from verification.table import FLAGS, PROBLEMS, SECTIONS

CASES = [
    pytest.param(problem, case, id=f"{problem.study}:{case.path}")
    for problem in PROBLEMS
    for case in problem.cases + problem.unlisted
]


@pytest.mark.parametrize(("problem", "case"), CASES)
def test_the_value_holds_and_any_difference_from_print_is_explained(problem, case):
    found = our_value(problem, case)
    assert case.holds(found)
    assert case.published is None or case.reason or case.meets_print(found)


@pytest.mark.parametrize("section", SECTIONS, ids=lambda section: section.title)
def test_every_reason_is_used_and_every_flag_is_known(section):
    used = {case.reason for problem in section.problems for case in problem.cases}
    assert used - {""} == set(section.reasons)
    assert {flag for problem in section.problems for flag in problem.flags} <= set(FLAGS)


def test_every_study_has_cases():
    assert set(STUDIES) <= {problem.study for problem in PROBLEMS}
