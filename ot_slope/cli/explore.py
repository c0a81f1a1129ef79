"""`ot-slope explore`."""

import sys
import threading
from importlib.util import find_spec
from typing import Annotated

from cyclopts import Parameter

from ot_slope.errors import StudyError


def command(
    study: str,
    /,
    *,
    port: int = 0,
    no_open: Annotated[bool, Parameter(name="--no-open")] = False,
) -> None:
    """Move a study's inputs on a live page, and watch β follow.

    It serves the page on 127.0.0.1 until Ctrl-C, and never writes the study.

    Parameters
    ----------
    study
        A TOML file, or the name of a bundled study.
    port
        The port to listen on; by default any free one.
    no_open
        Only print the page's address, and open no browser.
    """
    if not 0 <= port <= 65535:
        raise StudyError(f"--port: must be from 0 to 65535, not {port}")
    if not find_spec("shiny"):
        raise StudyError('the live page needs shiny: pip install "ot-slope[explore]"')
    from ot_slope.explore.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        print("Ctrl-C stops the page.", file=sys.stderr)
        if not no_open:  # a browser in the terminal would not return until it was closed
            threading.Thread(target=_open, args=[address], daemon=True).start()

    serve(study, port, announce)


def _open(address: str) -> None:
    import webbrowser

    if not webbrowser.open(address):
        print("Found no browser; open the address yourself.", file=sys.stderr)
