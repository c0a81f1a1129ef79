"""The cases, and the page that lists them: in one file, so that one worker runs the studies."""

import pytest
from verification.page import PAGE, stale_lines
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


def test_the_page_is_up_to_date():
    stale = stale_lines(PAGE.read_text(encoding="utf-8"))
    assert not stale, "in tests/, run: python -m verification.page"


def test_a_shorter_a_longer_or_a_reworded_page_is_stale():
    text = PAGE.read_text(encoding="utf-8")
    for changed in (text[: text.rindex("\n\n")], text + "More.\n", text.replace("Bishop", "B", 1)):
        assert stale_lines(changed)
