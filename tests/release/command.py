"""The command, through its entry point alone, and what a script can observe of it."""

import contextlib
import csv
import io
import json
import os
import re
import shlex
import signal
import sys
import tomllib
import warnings
from pathlib import Path
from unittest import mock

from release.results import key_paths

from ot_slope.__main__ import main

# Run in turn, in a folder of the studies. Every flag is used but --scheduler, which needs a
# cluster.
COMMAND_LINES = (
    "--version",
    "-h",
    "run rigid-block --json --methods fosm,mc --samples 1e3 --seed 2 --jobs 1"
    " --set friction.sd=6 --set analysis.margin=log"
    """ --set 'cohesion={dist="lognormal", mean=10, cov=0.3}'""",
    "run rigid-block --json --methods ''",
    "run plane.toml --out run --open",
    "report run --open",
    "run failed.toml",
    "run system.toml",
    "run undrawn/design-failed.toml",
    "run absent.toml",
    "run rigid-block --set frction=30",
    "run rigid-block --no-such-flag",
    "report absent",
    "check slope.toml",
    "check absent.toml",
    "compare rigid-block absent.toml --json --out compared --methods form,mc --samples 99 --seed 1",
    "compare lone.toml --json --samples 500",
    "compare failed.toml --samples 500",
    "new formula",
    "new block mine.toml",
    "new block mine.toml",
    "fit lab.csv --encoding utf-8",
)


def command(*arguments):
    """The exit status and standard output of `ot-slope ARGUMENTS`, without a new process."""
    out = io.StringIO()
    # A command that finds Ctrl-C ignored leaves it alone, so pytest keeps its own.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        with (
            mock.patch.object(sys, "argv", ["ot-slope", *map(str, arguments)]),
            mock.patch.dict(os.environ, COLUMNS="200", TTY_COMPATIBLE="0"),
            mock.patch("webbrowser.open"),
            contextlib.redirect_stdout(out),
            contextlib.redirect_stderr(io.StringIO()),
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", "Cyclopts application invoked without tokens")
            main()
        status = 0
    except SystemExit as stop:
        status = stop.code or 0
    finally:
        signal.signal(signal.SIGINT, handler)
    return status, out.getvalue()


def help_rows(*arguments):
    """The commands or flags that head the rows of a help page; one named in prose may be gone."""
    status, text = command(*arguments, "--help")
    assert status == 0, arguments
    return set(re.findall(r"^(?:│ |  )[ *]{0,3}(-{0,2}[a-z][\w-]*)", text, re.MULTILINE))


def listed():
    """The names under each heading of `ot-slope list`."""
    blocks = command("list")[1].split("\n\n")
    return [re.findall(r"^  (\S+)", block, re.MULTILINE) for block in blocks]


def effects_of(line):
    """What a command line does in the current folder: its status, files and printed keys."""
    before = set(Path().rglob("*"))
    arguments = shlex.split(line)
    status, out = command(*arguments)
    found = {f"status {status}"} | contents(set(Path().rglob("*")) - before, Path())
    if "--json" in arguments:
        found |= {f"prints {path}" for path in key_paths(json.loads(out))}
    if arguments[0] == "fit":
        found |= {f"prints {path}" for path in key_paths(tomllib.loads(out), words=())}
    return found


def contents(paths, folder):
    """Each file's name, and the names of the columns or fields in it."""
    found = set()
    for path in filter(Path.is_file, paths):
        name, inside = path.relative_to(folder).as_posix(), ()
        if path.suffix == ".csv":
            inside = csv_rows(path)[0]
        elif path.suffix == ".vtu":
            inside = _vtu_fields(path)
        elif path.name == "compare.json":
            inside = key_paths(json.loads(path.read_bytes()))
        found |= {name, *(f"{name} has {item}" for item in inside)}
    return found


def csv_rows(path):
    """The columns, and the rows as dicts."""
    with path.open(encoding="utf-8-sig", newline="") as stream:
        reader = csv.DictReader(stream)
        return reader.fieldnames, list(reader)


def _vtu_fields(path):
    text = path.read_text(encoding="utf-8")
    return [
        f"{place} {name}"
        for place, arrays in re.findall(r"<(PointData|CellData)\b(.*?)</\1>", text, re.DOTALL)
        for name in re.findall(r'\bName="([^"]+)"', arrays)
    ]
