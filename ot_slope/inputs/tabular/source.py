"""The keys that name a table of data in a study file."""

from ot_slope.inputs.table import File, Table


class Source(Table):
    file: File
    sheet: str | None = None
    encoding: str | None = None
