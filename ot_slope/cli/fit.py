"""`ot-slope fit`."""

import sys
from typing import Any

from ot_slope.cli.output import warn
from ot_slope.errors import StudyError


def command(
    file: str,
    /,
    *,
    sheet: str | None = None,
    group: str | None = None,
    encoding: str | None = None,
    where: list[str] | None = None,
    missing: list[float] | None = None,
) -> None:
    """Rank distributions for each column of measurements, and print lines for a study.

    Parameters
    ----------
    file
        A data file: text, such as CSV, a spreadsheet, or AGS4.
    sheet
        The spreadsheet's sheet; by default the first that is not empty.
    group
        The group of an AGS4 file.
    where
        Only the rows that match, as in soil=clay. May be repeated.
    missing
        A code for no data. May be repeated.
    encoding
        A text file's encoding, where the detected one is wrong.
    """
    from ot_slope.report.fits import fits_text
    from ot_slope.study.fits import fit_table

    if wrong := [text for text in where or () if "=" not in text]:
        raise StudyError(f"--where {wrong[0]}: write it as column=value, such as soil=clay")
    keys: dict[str, Any] = {"file": file, "sheet": sheet, "group": group, "encoding": encoding}
    keys |= {"where": where and dict(text.split("=", 1) for text in where), "missing": missing}
    fits = fit_table({key: value for key, value in keys.items() if value is not None})
    print(fits_text(fits, sys.stdout.encoding or "utf-8"))
    warn(fits.warnings)
