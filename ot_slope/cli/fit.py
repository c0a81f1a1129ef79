"""`ot-slope fit`."""

import sys

from ot_slope.cli.output import warn


def command(file: str, /, *, sheet: str | None = None, encoding: str | None = None) -> None:
    """Rank distributions for each column of measurements, and print lines for a study.

    Parameters
    ----------
    file
        A data file: text, such as CSV, or a spreadsheet.
    sheet
        The spreadsheet's sheet; by default the first that is not empty.
    encoding
        A text file's encoding, where the detected one is wrong.
    """
    from ot_slope.report.fits import fits_text
    from ot_slope.study.fits import fit_table

    keys = {"file": file, "sheet": sheet, "encoding": encoding}
    fits = fit_table({key: value for key, value in keys.items() if value is not None})
    print(fits_text(fits, sys.stdout.encoding or "utf-8"))
    warn(fits.warnings)
