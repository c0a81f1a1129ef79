"""The command, called in this process or started as another."""

import contextlib
import io
import json
import os
import select
import signal
import subprocess
import sys
import time
import warnings
from dataclasses import dataclass
from unittest import mock

from ot_slope.cli import app, interrupt

COMMAND = (sys.executable, "-m", "ot_slope")


@dataclass(frozen=True)
class Finished:
    status: int
    out: str
    err: str

    @property
    def data(self):
        return json.loads(self.out, parse_constant=_refuse)


def _refuse(constant):
    raise AssertionError(f"{constant} is not strict JSON")


def command(*arguments):
    """`ot-slope ARGUMENTS` at 80 columns, without the cost of a new process."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["ot-slope", *map(str, arguments)]),
        mock.patch.object(interrupt, "guard_against_interrupts"),  # pytest keeps its own Ctrl-C
        mock.patch.dict(os.environ, COLUMNS="80", TTY_COMPATIBLE="0"),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Cyclopts application invoked without tokens")
        try:
            app.main()
        except SystemExit as stop:
            return Finished(stop.code or 0, out.getvalue(), err.getvalue())
    raise AssertionError("main() ends by exiting")


@contextlib.contextmanager
def on_a_terminal(*arguments):
    """Start the command with standard error on a terminal; gives it and the terminal's far end."""
    screen, terminal = os.openpty()
    settings = {"TERM": "xterm", "COLUMNS": "80", "TTY_COMPATIBLE": "", "TTY_INTERACTIVE": ""}
    with subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | settings,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # nohup ignores it
    ) as process:
        os.close(terminal)
        try:
            yield process, screen
        finally:
            process.kill()
            os.close(screen)


def read_screen(screen, until=None):
    """What appears up to the text `until`, or else until the command ends."""
    seen, deadline = b"", time.monotonic() + 60
    while until is None or until.encode() not in seen:
        ready, _, _ = select.select([screen], [], [], max(0, deadline - time.monotonic()))
        assert ready, f"the command hangs after {seen[-200:]!r}"
        try:
            more = os.read(screen, 4096)
        except OSError:  # how Linux says that the other end is closed
            break
        if not more:
            break
        seen += more
    return seen.decode(errors="replace")
