import io
import re

import pytest
from rich.cells import cell_len
from rich.console import Console
from support.study_tables import formula_tables

from ot_slope import Study
from ot_slope.report import terminal

LONG = "undrained_strength_" * 6
THIRTY = [f"x{i}" for i in range(30)]


class Screen(io.StringIO):
    def isatty(self):
        return True


def printed(tables):
    text = io.StringIO()
    console = Console(file=text, width=80, color_system=None)
    terminal.print_result(Study.from_dict(tables).run()._result, console)
    return text.getvalue()


@pytest.mark.parametrize(
    "tables",
    [
        formula_tables({LONG: f"2 - {LONG}"}, [LONG]) | {"title": LONG, "cases": {LONG: {}}},
        formula_tables({"斜面" * 30: "2 - " + "粘着力" * 10}, ["粘着力" * 10]),
        formula_tables({"g": "9 + " + " + ".join(THIRTY)}, THIRTY),
        formula_tables({"nearly always": "x - 3", "always": "x - 9", "never": "9 - x"}),
        formula_tables({"failing methods": "1 + x^2"}),
    ],
    ids=["long names", "wide letters", "thirty variables", "extreme figures", "failures"],
)
def test_tables_fit_80_columns_with_nothing_cut_short(tables):
    text = printed(tables)
    assert max(map(cell_len, text.splitlines())) <= 80
    assert "…" not in text


def test_many_variables_are_ranked_and_the_rest_summed():
    margin = "200 + " + " + ".join(f"{i + 1} * {name}" for i, name in enumerate(THIRTY))
    text = printed(formula_tables({"g": margin}, THIRTY) | {"analysis": {"methods": ["fosm"]}})
    assert re.findall(r"^x\d+", text, flags=re.M) == THIRTY[:-11:-1]
    rest = sum(i * i for i in range(1, 21)) / sum(i * i for i in range(1, 31))
    assert re.search(rf"20 others +{100 * rest:.1f} %", text)


def test_markup_and_escape_codes_in_names_stay_text():
    name = "[bold]a[/red] :smile:"
    text = printed(formula_tables({name: "2 - x"}) | {"title": "\x1b[2J", "cases": {name: {}}})
    assert text.count(name) == 7  # two in the cases side by side, and two in the summary
    assert "\x1b" not in text


def test_no_failing_sample_shows_as_a_bound():
    assert "< 0.00150" in printed(formula_tables({"g": "9 - x"}))  # 1 − 0.05^(1/2000)


def test_there_is_no_progress_bar_off_a_terminal():
    with terminal.progress_bar(Console(file=io.StringIO(), force_terminal=True)) as progress:
        assert progress is None


@pytest.mark.parametrize(("quiet_seconds", "shown"), [(-1, True), (1e9, False)])
def test_the_progress_bar_waits_for_long_work(monkeypatch, quiet_seconds, shown):
    monkeypatch.setattr(terminal, "_QUIET_SECONDS", quiet_seconds)
    monkeypatch.setenv("TERM", "xterm")
    screen = Screen()
    console = Console(file=screen, width=80, force_terminal=True, force_interactive=True)
    with terminal.progress_bar(console) as progress:
        progress("case [/wet]", 0.5)
    assert ("case [/wet]" in screen.getvalue()) == shown
    assert ("50%" in screen.getvalue()) == shown
