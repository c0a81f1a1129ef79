import os
import signal

import pytest
from support.command import on_a_terminal, read_screen

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")

HIDE_CURSOR, SHOW_CURSOR = "\x1b[?25l", "\x1b[?25h"
# Its quantiles keep the process inside OpenTURNS, whose own handler would abort it.
BETA = 'friction={dist="beta",mean=39,sd=2,min=30,max=50}'


def test_ctrl_c_under_the_progress_bar_stops_cleanly(tmp_path):
    endless = ("run", "rigid-block", "--samples", "1e11", "--set", BETA, "--json")
    with on_a_terminal(*endless, "--out", tmp_path / "out") as (process, screen):
        bar = read_screen(screen, until="%")
        process.send_signal(signal.SIGINT)
        rest = read_screen(screen)
        assert process.wait(timeout=60) == 130
        assert process.stdout.read() == b""
    assert "Monte Carlo" in bar and HIDE_CURSOR in bar
    assert SHOW_CURSOR in rest and "Traceback" not in rest
    assert not list(tmp_path.iterdir())
