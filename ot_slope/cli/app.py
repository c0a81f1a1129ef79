"""The table of commands. Heavy imports wait inside each, so that `--help` is quick."""

import io
import os
import sys
from importlib import import_module

from cyclopts import App, CycloptsError, Parameter

from ot_slope import __version__
from ot_slope.cli.output import BAD_INPUT
from ot_slope.errors import StudyError
from ot_slope.system import STAND_INS

# Each is the function `command` in the file of its name.
COMMANDS = ("run", "check", "report", "explore", "compare", "new", "fit", "list", "schema")

app = App(
    name="ot-slope",
    help="How likely a slope is to fail, which inputs drive that, and which method to trust.",
    version=__version__,
    default_parameter=Parameter(negative=(), show_default=False),
    result_action="return_value",
)
for place, name in enumerate(COMMANDS):
    app.command(import_module(f"ot_slope.cli.{name}").command, name=name, sort_key=place)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=STAND_INS)
    try:
        status = app(exit_on_error=False, print_error=False)
    except (StudyError, CycloptsError) as error:
        print(f"ot-slope: {error}", file=sys.stderr)
        status = BAD_INPUT
    except BrokenPipeError:  # the reader has had enough; keep Python's last flush quiet too
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    sys.exit(status)
