"""A model's `details` as lines of text, whatever the model."""

from collections.abc import Iterator
from typing import Any

from ot_slope.report.records import Data

_LONGEST_LIST = 4
_MOST_LINES = 12


def detail_lines(details: Data) -> list[str]:
    """A line for the plain values, and one for each nested table. Long lists are left out."""
    # Deeper keys may be a user's names, and stay as written.
    lines = list(_lines({key.replace("_", " "): value for key, value in details.items()}, ""))
    if len(lines) > _MOST_LINES + 1:
        return [*lines[:_MOST_LINES], f"and {len(lines) - _MOST_LINES} more in the JSON result"]
    return lines


def _lines(table: Data, path: str) -> Iterator[str]:
    facts = [f"{key} {text}" for key, value in table.items() if (text := _short(value))]
    if facts:
        yield (f"{path}: " if path else "") + ", ".join(facts)
    for key, value in table.items():
        if isinstance(value, list) and all(isinstance(item, dict) for item in value):
            value = {str(number): item for number, item in enumerate(value, 1)}
        if isinstance(value, dict):
            yield from _lines(value, f"{path} {key}" if path else key)


def _short(value: Any) -> str:
    """Empty for what has no short form."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):  # a survey's coordinates need more than four digits
        return f"{value:.1f}" if 1000 <= abs(value) < 1e8 else f"{value:z.4g}"
    if isinstance(value, list) and 0 < len(value) <= _LONGEST_LIST:
        items = [_short(item) for item in value if not isinstance(item, list)]
        return f"({', '.join(items)})" if len(items) == len(value) and all(items) else ""
    return str(value) if isinstance(value, str | int) else ""
