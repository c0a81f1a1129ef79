"""A script that was written against a release's command keeps working."""

import os
import signal
import subprocess
import sys

from release.command import effects_of, help_rows, listed


def test_every_command_and_flag_remains(surface):
    lost = {name: set(rows) - help_rows(*name.split()) for name, rows in surface["help"].items()}
    assert not {name: rows for name, rows in lost.items() if rows}


def test_the_list_keeps_every_name(surface):
    names = {name for block in listed() for name in block}
    assert not {*surface["bundled"], *surface["models"], *surface["methods"]} - names


def test_each_command_line_keeps_its_status_files_and_keys(surface, studies, monkeypatch):
    monkeypatch.chdir(studies)
    lost = [(line, set(old) - effects_of(line)) for line, old in surface["command_lines"]]
    assert not [(line, effects) for line, effects in lost if effects]


def test_a_closed_output_gives_status_1():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as closed:
        line = [sys.executable, "-m", "ot_slope", "run", "rigid-block", "--json", "--methods", ""]
        finished = subprocess.run(line, stdout=closed, stderr=subprocess.PIPE, timeout=60)
    assert finished.returncode == 1
    assert b"Traceback" not in finished.stderr  # a crash gives 1 too


def test_ctrl_c_gives_status_130():
    endless = ["run", "rigid-block", "--methods", "mc", "--samples", "1e11"]
    with subprocess.Popen(
        [sys.executable, "-X", "importtime", "-m", "ot_slope", *endless],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        # A shell's background job inherits an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            # Once it loads NumPy, the command is under way.
            assert any(b"numpy" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 130
