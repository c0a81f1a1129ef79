"""A result's warnings, with one line for those that differ only in their limit state."""

import re

from ot_slope.report.overview import MANY_LIMIT_STATES
from ot_slope.study.result import StudyResult

_NUMBER = re.compile(r"(\d+(?:,\d+)*(?:\.\d+)?)")


def grouped_warnings(result: StudyResult) -> list[str]:
    owners: dict[tuple[str, str], list[str]] = {}
    starts = {(place, name) for place, name, _ in result.every_limit_state()}
    longest_first = sorted(starts, key=lambda start: -len("".join(start)))
    for warning in result.warnings:
        for place, name in longest_first:
            if warning.startswith(start := f"{place}{name}: "):
                owners.setdefault((place, warning.removeprefix(start)), []).append(name)
                break
        else:
            owners[warning, ""] = []
    if len(result.limit_states) >= MANY_LIMIT_STATES:
        owners = _with_ranges(owners)
    return [f"{at}{_listed(own)}: {text}" if own else at for (at, text), own in owners.items()]


def _with_ranges(owners: dict[tuple[str, str], list[str]]) -> dict[tuple[str, str], list[str]]:
    """Warnings that differ only in their first number become one, which gives its range."""
    alike: dict[tuple[str, str, str], dict[str, list[str]]] = {}
    for (start, text), names in owners.items():
        before, number, after = (*_NUMBER.split(text, maxsplit=1), "", "")[:3]
        # Only a count or a percentage reads well as a range.
        if not after.startswith((" of ", " %")):
            before, number, after = text, "", ""
        alike.setdefault((start, before, after), {})[number] = names
    merged = {}
    for (start, before, after), by_number in alike.items():
        numbers = sorted(by_number, key=lambda number: float(number.replace(",", "") or 0))
        span = " to ".join(dict.fromkeys((numbers[0], numbers[-1])))
        merged[start, before + span + after] = [n for names in by_number.values() for n in names]
    return merged


def _listed(names: list[str]) -> str:
    rest = len(names[2 * MANY_LIMIT_STATES :])
    return ", ".join(names[: 2 * MANY_LIMIT_STATES]) + (f" and {rest} more" if rest else "")
