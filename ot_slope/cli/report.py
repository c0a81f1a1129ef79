"""`ot-slope report`."""

from pathlib import Path

from ot_slope.cli.options import Open
from ot_slope.cli.output import write_report
from ot_slope.errors import StudyError


def report(folder: Path, /, *, show: Open = False) -> None:
    """Draw the report again from what a run saved, without computing.

    Parameters
    ----------
    folder
        The folder that `run --out` wrote.
    show
        Show the report in the browser.
    """
    from ot_slope.api import Result
    from ot_slope.report.record import MALFORMED

    result = Result.load(folder)
    try:
        write_report(result, folder if folder.is_dir() else folder.parent, show)
    except StudyError:
        raise
    except MALFORMED as error:
        cause = (
            f"the saved result is damaged ({type(error).__name__}: {error}); run the study again"
        )
        raise StudyError(cause, source=str(folder)) from None
