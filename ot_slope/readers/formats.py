"""Telling a file's format by its first bytes, as instruments often give theirs the wrong name."""

import re
from typing import Literal

from ot_slope.errors import StudyError

Format = Literal["text", "workbook", "ags", "dxf"]
HEAD_BYTES = 4096

_AS_CSV = "export its table as CSV"
_KNOWN: dict[str, Format] = {
    r"PK\x03\x04|\xd0\xcf\x11\xe0": "workbook",
    r'(?s:\s*|.*\n)"?GROUP"?[,;\t].*\s+"?HEADING"?[,;\t]': "ags",
    r"\s*( *999 *\n.*\n)*\s*0\s*\n\s*SECTION\s|AutoCAD Binary DXF": "dxf",
}
# Those that are not read: each one's name, and what to do.
_OTHERS = {
    r"\s*#\s*GEFID": ("a GEF file", f"{_AS_CSV}, as with the Python package pygef"),
    r'\s*"\*\*[A-Z?]{4}': ("an AGS3 file", "convert it to AGS4, or export the group as CSV"),
    r"AC1\d{3}\0": ("a DWG drawing", "save it as DXF"),
    r"(#.*\n|\s)*~V": ("a LAS log", f"{_AS_CSV}, as with the Python package lasio"),
    r"LASF": ("a LAS point cloud", "cut a section from it, and export that as CSV or DXF"),
    r"\0\0\x27\x0a": ("a shapefile", "export it from a GIS as DXF or CSV"),
    r"SQLite format": ("a GeoPackage or another database", _AS_CSV),
    r"(?s).{4}Standard (Jet|ACE) DB": ("an Access or gINT database", "export it as AGS4 or CSV"),
    r"%PDF": ("a PDF", "copy its table into a spreadsheet"),
    r"\s*<[?!a-zA-Z]": ("XML or HTML, such as LandXML, DIGGS or a BRO file", _AS_CSV),
    r'\s*\[?\s*\{\s*"': ("JSON", _AS_CSV),
}


def format_of(head: bytes) -> Format:
    """StudyError names one that is not read."""
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        head = head.decode("utf-16", "ignore").encode()
    text = re.sub("\r+\n?", "\n", head.removeprefix(b"\xef\xbb\xbf").decode("latin-1"))
    for look, (name, advice) in _OTHERS.items():
        if re.match(look, text):
            raise StudyError(f"it is {name}, which is not read; {advice}")
    return next((name for look, name in _KNOWN.items() if re.match(look, text)), "text")
