"""One group of an AGS4 file as rows and cells."""

import csv
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from ot_slope.errors import StudyError, first_few, suggest
from ot_slope.readers.grid import Grid, Row

_STRATA, _HOLE = "GEOL", "LOCA_ID"
_DEPTHS = ("SPEC_DPTH", "{}_DPTH", "{}_TOP", "SAMP_TOP")  # of a row; the first that it has
_GROUP = re.compile(r'\s*"?GROUP"?([,;\t])')


@dataclass
class _Group:
    separator: str
    start: int  # the index of its first line
    end: int = 0
    headings: list[str] = field(default_factory=list)


def ags_grid(
    file: str,
    text: str,
    encoding: str,
    group: str | None,
    wanted: Collection[str],
    by: Collection[str],
) -> Grid:
    """The `group` named, or else the one with the `wanted` headings. If rows are to be chosen `by`
    a heading of GEOL, each gains that of the stratum at its depth."""
    lines = re.split(r"\r*\n|\r", text)
    groups = _groups(lines)
    name = _chosen(groups, group, {heading.upper() for heading in wanted})
    header, units, rows = _table(lines, name, groups[name])
    if extra := [h.upper() for h in by if h.upper() not in header.cells]:
        known = groups[_STRATA][0].headings if _STRATA in groups else []
        if extra := [heading for heading in extra if heading in known]:
            _add_strata(name, header, rows, *_table(lines, _STRATA, groups[_STRATA])[::2], extra)
    warnings = [] if units else [f"{file}: the group {name} has no UNIT line; check its units"]
    return Grid(file, rows, [], ",", encoding, warnings, header=header, units=units)


def _groups(lines: list[str]) -> dict[str, list[_Group]]:
    """A group may come more than once, where files were joined."""
    starts = [(i, found[1]) for i, line in enumerate(lines) if (found := _GROUP.match(line))]
    groups = defaultdict(list)
    for (start, separator), (end, _) in zip(starts, [*starts[1:], (len(lines), "")], strict=True):
        own = _Group(separator, start, end)
        rows = _rows(lines, own)
        first, second = next(rows), next(rows, None)
        if not (second and second.cell(0) == "HEADING" and first.cell(1)):
            raise StudyError(f"line {first.line} must name a group, with its HEADING line next")
        own.headings = "\0".join(second.cells[1:]).rstrip("\0").upper().split("\0")
        groups[first.cell(1).upper()].append(own)
    return dict(groups)


def _rows(lines: list[str], group: _Group) -> Iterator[Row]:
    for index in range(group.start, group.end):
        try:
            cells = next(csv.reader([lines[index]], delimiter=group.separator, strict=True))
        except csv.Error:
            raise StudyError(f"line {index + 1} has a quotation mark out of place") from None
        if any(cells := [cell.strip() for cell in cells]):
            yield Row(index + 1, cells)


def _chosen(groups: dict[str, list[_Group]], group: str | None, wanted: set[str]) -> str:
    if group:
        if group.upper() not in groups:
            raise StudyError(f"it has no group {group!r}; {suggest(group, groups)}")
        return group.upper()
    having = [name for name, own in groups.items() if wanted & set(own[0].headings)]
    if len(having) == 1:
        return having[0]
    if len(wanted) == 1 and not having:
        (heading,), known = wanted, [h for own in groups.values() for h in own[0].headings]
        raise StudyError(f"no AGS4 group has the heading {heading!r}; {suggest(heading, known)}")
    raise StudyError(
        f"it is an AGS4 file; name its `group`: {first_few(having or list(groups), 30)}"
    )


def _table(lines: list[str], name: str, parts: list[_Group]) -> tuple[Row, list[str], list[Row]]:
    headings, units, rows = parts[0].headings, None, []
    for part in parts:
        if part.headings != headings:
            raise StudyError(f"line {part.start + 1}: the group {name} returns with other headings")
        for line, (kind, *cells) in _rows(lines, part):
            if kind not in ("GROUP", "HEADING", "UNIT", "TYPE", "DATA"):
                raise StudyError(f"line {line} must start with DATA, UNIT or TYPE")
            if kind != "GROUP" and (len(cells) < len(headings) or any(cells[len(headings) :])):
                raise StudyError(f"line {line} has {len(cells)} cells, and {name} {len(headings)}")
            cells = cells[: len(headings)]
            if kind == "HEADING" and [cell.upper() for cell in cells] != headings:
                raise StudyError(f"line {line} has other headings, with no GROUP line above it")
            if kind == "UNIT" and units not in (None, cells):
                raise StudyError(f"line {line}: the group {name} returns with other units")
            units = cells if kind == "UNIT" else units
            rows += [Row(line, cells)] * (kind == "DATA")
    return Row(parts[0].start + 2, list(headings)), units or [], rows


def _add_strata(
    name: str, header: Row, rows: list[Row], of_strata: Row, strata: list[Row], extra: list[str]
) -> None:
    """In place. A row on a boundary is in the lower stratum, and one in none has empty cells."""
    depths = [header.cells.index(h) for own in _DEPTHS if (h := own.format(name)) in header.cells]
    needed = (_HOLE, "GEOL_TOP", "GEOL_BASE", *extra)
    if not (depths and _HOLE in header.cells and set(needed) <= set(of_strata.cells)):
        raise StudyError(f"`where` needs {_HOLE} and a depth in both {name} and {_STRATA}")
    holes: dict[str, list[tuple[float, float, list[str]]]] = defaultdict(list)
    for row in strata:
        hole, top, base, *cells = (row.cell(of_strata.cells.index(h)) for h in needed)
        holes[hole].append((_depth(top, row), _depth(base or "inf", row), cells))
    for own in holes.values():
        own.sort()
    for row in rows:
        own, found = holes.get(row.cell(header.cells.index(_HOLE)), []), [""] * len(extra)
        if cell := next(filter(None, map(row.cell, depths)), None):
            place = bisect_right(own, depth := _depth(cell, row), key=lambda each: each[0])
            found = own[place - 1][2] if place and depth <= own[place - 1][1] else found
        row.cells.extend(found)
    header.cells.extend(extra)


def _depth(cell: str, row: Row) -> float:
    with suppress(ValueError):
        return float(cell)
    raise StudyError(f"line {row.line}: the depth {cell!r} is not a number")
