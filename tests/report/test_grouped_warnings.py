from dataclasses import replace

from support.command import command
from support.runs import result_of

from ot_slope.report.grouped_warnings import grouped_warnings


def grouped(*warnings):
    result = result_of("rigid-block")._result
    states = dict.fromkeys(("sliding", "b"), result.limit_states["sliding"])
    return grouped_warnings(replace(result, limit_states=states, warnings=list(warnings)))


def test_one_cause_is_given_once_with_its_range_and_what_to_do():
    assert grouped(
        "b: Monte Carlo: 1,200 of 5,000 samples count as failures: toe failure",
        "case scattered: sliding: Monte Carlo: 90 of 5,000 samples count as failures: toe failure",
    ) == [
        "base case, case scattered: b, sliding: Monte Carlo: 90 to 1,200 of 5,000 samples count as "
        "failures: toe failure; if they are much of its Pf, look into that cause"
    ]


def test_other_warnings_keep_their_own_figures():
    assert grouped("b: at x = 2", "sliding: at x = 3", "sliding: at x = 2") == [
        "b, sliding: at x = 2",
        "sliding: at x = 3",
    ]


def test_the_gravest_come_first():
    mild, own, grave = "b: 9 samples count as safe: x", "a layer is hidden", "b: FORM failed: why"
    assert [text[:9] for text in grouped(mild, own, grave)] == [grave[:9], own[:9], mild[:9]]


def test_the_terminal_gives_a_walls_toe_failures_once():
    ran = command("run", "braced-wall-shortcut", "--methods", "mc,lhs", "--samples", "3000")
    assert ran.err.count("toe failure") == 1 and "embedment" in ran.err
