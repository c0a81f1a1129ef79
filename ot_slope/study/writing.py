"""A study that was made in Python, as the text of a file, for the report to quote."""

import json
import re
from collections.abc import Mapping
from typing import Any

_LONGEST_INLINE = 80  # letters; a longer table gets a heading of its own


def as_toml(tables: Mapping[str, Any]) -> str:
    """Reads back as the same study, but for Python objects, which are only named."""
    return "\n".join(_section(tables, ())).strip() + "\n"


def _section(table: Mapping[str, Any], path: tuple[str, ...]) -> list[str]:
    headed = {
        key: value
        for key, value in table.items()
        if isinstance(value, Mapping) and (not path or len(as_toml_value(value)) > _LONGEST_INLINE)
    }
    lines = _lines({key: value for key, value in table.items() if key not in headed})
    if path and lines:
        lines = ["", f"[{'.'.join(map(_key, path))}]", *lines]
    for key, value in headed.items():
        lines += _section(value, (*path, key))
    return lines


def as_toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_lines(value)) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml_value, value)) + "]"
    if not isinstance(value, str | int | float):
        value = getattr(value, "__name__", None) or str(value)
    if isinstance(value, float):
        return repr(float(value))  # JSON spells infinity otherwise
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else as_toml_value(key)


def _lines(table: Mapping[str, Any]) -> list[str]:
    return [f"{_key(k)} = {as_toml_value(v)}" for k, v in table.items() if v is not None]
