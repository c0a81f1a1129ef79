"""Splitting text into rows and cells."""

import csv
import re
from collections.abc import Iterator

from ot_slope.errors import StudyError
from ot_slope.readers import headers
from ot_slope.readers.grid import SPACES, Grid, Row
from ot_slope.readers.no_data import is_no_data
from ot_slope.readers.numbers import is_number, is_value, plain

# A spreadsheet's errors begin with # too, and are cells like any other.
_ERROR = r"#(?:N/?[AV]\b|[A-Z/0]+[!?]|#{3,}\s*[,;\t])"
_COMMENT_LINE = re.compile(rf'\s*"?(?!{_ERROR})#+')
# Nor do `Joint #,` and `Set #2` begin a comment.
_QUOTED_OR_COMMENT = re.compile(rf'"[^"]*"|(?<![A-Za-z#])(?!{_ERROR})(#)(?![\d,;\t)]|#*$)')
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+)')
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?', re.I)
_RULE = re.compile(r"[-=_+|:\s]*[-=_]{3}[-=_+|:\s]*")
_SAMPLED_LINES = 500


def text_grid(file: str, text: str, encoding: str, min_columns: int) -> Grid:
    lines = re.split(r"\r*\n|\r", plain(text))
    declared = _SEPARATOR_LINE.fullmatch(lines[0])
    comments = {}
    for index, line in enumerate(lines):
        if start := _COMMENT_LINE.match(line):
            comments[index + 1] = line[start.end() :]
        if start or (declared and not index) or (len(line) < 200 and _RULE.fullmatch(line)):
            lines[index] = ""
        elif "#" in line:
            marks = (mark.start() for mark in _QUOTED_OR_COMMENT.finditer(line) if mark[1])
            lines[index] = line[: next(marks, None)]
    separator = declared[1] if declared else _separator(lines, min_columns)
    rows = [row for row in _rows(lines, separator) if any(row.cells)]
    split = [Row(line, _comment_cells(text, separator)) for line, text in comments.items()]
    return Grid(file, rows, split, separator, encoding)


def _separator(lines: list[str], min_columns: int) -> str:
    """The one that most lines of numbers have. Commas come late, as they may be decimal."""
    filled = [line for line in lines if line.strip()]
    sampled = filled[:: len(filled) // _SAMPLED_LINES + 1]
    numeric = [line for line in sampled if any(map(is_value, re.split(r'[\s,;|"]+', line)))]
    unquoted = [_QUOTED.sub("_", line) for line in numeric or sampled]

    def usual(mark: str) -> bool:
        return 2 * sum(mark in line for line in unquoted) >= max(len(unquoted), 1)

    inner_tabs = any(re.search(r"[^\s,;] *\t+ *[^\s,;]", line) for line in unquoted)
    for mark in "\t;|" if inner_tabs else ";|":
        if usual(mark):
            return mark
    if usual(","):
        with_commas = [line.split() for line in unquoted if "," in line]
        if not all(map(_has_only_decimal_commas, with_commas)):
            return ","
        if all(sum(map(is_value, words)) > 1 for words in with_commas):
            return SPACES
        one_heading = "," not in _QUOTED.sub("_", filled[0]) and not is_number(filled[0].strip())
        lone = all(is_number(line.strip()) or "," not in line for line in filled)
        return ";" if min_columns == 1 and one_heading and lone else ","
    if usual("\t"):
        return "\t"
    if usual("/") and min_columns > 1 and all(line.count("/") < 2 for line in unquoted):
        return "/" if all(len(line.replace("/", " ").split()) < 3 for line in unquoted) else SPACES
    return ";" if min_columns == 1 and _is_one_column(filled) else SPACES


def _is_one_column(lines: list[str]) -> bool:
    """As `12 500` and `13 200` are, under `E (kPa)`."""
    values = [line.strip() for line in lines[1:_SAMPLED_LINES] if not is_no_data(line.strip())]
    spaced = [" " in value for value in values]
    if not (any(spaced) and all(map(is_number, values))):
        return False
    heading, unit = headers.bare(lines[0]), headers.unit(lines[0])
    is_bracketed = bool(unit) and lines[0].rstrip().endswith((")", "]"))
    return (
        len(heading.split()) == 1 and not is_number(heading) and (is_bracketed or not all(spaced))
    )


def _has_only_decimal_commas(words: list[str]) -> bool:
    return all(is_number(word) and word.strip(",") == word for word in words if "," in word)


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    if separator == SPACES:
        for number, line in enumerate(lines, 1):
            yield Row(number, [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)])
        return
    # The last, empty line shows up a quotation mark that is never closed.
    ended = (line + "\n" for line in [*lines, ""])
    reader, number = csv.reader(ended, delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num > number and (
                reader.line_num > len(lines)
                or any(_is_row(line, separator) for line in lines[number : reader.line_num])
            ):
                raise StudyError(f"line {number} opens a quotation mark and does not close it")
            yield Row(number, [cell.strip() for cell in cells])
            number = reader.line_num + 1
    except csv.Error:
        raise StudyError(f"line {number} has an overlong cell, or an open quotation mark") from None


def _is_row(line: str, separator: str) -> bool:
    """Whether a line that a quoted cell runs on into is really a row of its own."""
    return separator in line and any(
        is_value(cell.strip()) for cell in line.partition('"')[0].split(separator)[:-1]
    )


def _comment_cells(text: str, separator: str) -> list[str]:
    if separator == SPACES or separator not in text:
        return text.split()
    return [cell.strip(' \t"') for cell in text.split(separator)]
