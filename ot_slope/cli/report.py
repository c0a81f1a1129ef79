"""`ot-slope report`."""

from pathlib import Path

from ot_slope.cli.options import Open
from ot_slope.cli.output import write_report


def command(folder: Path, /, *, show: Open = False) -> None:
    """Draw the report again from what a run saved, without computing.

    Parameters
    ----------
    folder
        The folder that `run --out` wrote.
    show
        Show the report in the browser.
    """
    from ot_slope.api import Result

    write_report(Result.load(folder), folder if folder.is_dir() else folder.parent, show)
