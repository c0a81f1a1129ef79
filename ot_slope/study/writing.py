"""A study that was made in Python, as the text of a file, for the report to quote."""

import json
import re
from collections.abc import Mapping
from typing import Any


def as_toml(tables: Mapping[str, Any]) -> str:
    """Reads back as the same study, but for Python objects, which are only named."""
    lines = _lines({key: value for key, value in tables.items() if not isinstance(value, Mapping)})
    for name, table in tables.items():
        if isinstance(table, Mapping) and table:
            lines += ["", f"[{_key(name)}]", *_lines(table)]
    return "\n".join(lines).strip() + "\n"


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
