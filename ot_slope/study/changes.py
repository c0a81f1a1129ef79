"""Replacing inputs by name, for `[cases]` and `--set`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ot_slope.errors import StudyError, shown, suggest
from ot_slope.inputs.distribution import Distribution
from ot_slope.inputs.measured import FILE_KEYS
from ot_slope.inputs.table import OTHER_SPELLINGS

_SECTIONS = ("analysis", "variables", "model")
_TOP_LEVEL = (
    "title", "report", "correlation", "sweep", "design", "fragility", "observations", *_SECTIONS
)  # fmt: skip
_OTHER_SPREAD = {"sd": "cov", "cov": "sd"}


def changed(study: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of the study's tables with each named input replaced.

    A name is an input's (`cohesion`, `anchor.force`, `clay.cohesion`), an entry of `[variables]`,
    one of those followed by a key of its distribution (`friction.sd`), or `analysis.` and a key.
    """
    study = copied(study)
    for name, value in changes.items():
        shared = study.get("variables")
        shared = shared if isinstance(shared, dict) else {}
        if _leading(name, shared) and not _is_of_an_entry(name, study.get("model")):
            table = shared
        elif name.partition(".")[0] == "model_factor":
            table = study.setdefault("analysis", {})
        elif name.partition(".")[0] in _TOP_LEVEL:
            table = study
        else:
            table = study["model"]
        _replace(table, name, copied(value), shared)
        for section in _SECTIONS:  # the next change relies on them
            if not isinstance(study.get(section, {}), dict):
                raise StudyError(f"{section}: must be a TOML table, not {shown(study[section])}")
    return study


def copied(data: Any) -> Any:
    """New tables and lists around the same values, which may be a user's functions."""
    if isinstance(data, np.ndarray | np.generic):
        return data.tolist()
    if isinstance(data, Mapping):
        return {key: copied(value) for key, value in data.items()}
    return [copied(item) for item in data] if isinstance(data, list | tuple) else data


def _leading(name: str, keys: Mapping[str, Any]) -> str | None:
    """The longest of `keys` that the dotted `name` starts with; keys may hold dots themselves."""
    while name not in keys:
        name, dot, _ = name.rpartition(".")
        if not dot:
            return None
    return name


def _entries(table: dict[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """The named entries of the table's lists: its layers, loads, surfaces and so on."""
    entries: dict[str, list[dict[str, Any]]] = {}
    inner = (value for own in table.values() if isinstance(own, dict) for value in own.values())
    for value in (*table.values(), *inner):
        for entry in value if isinstance(value, list) else ():
            if isinstance(entry, dict) and isinstance(entry.get("name"), str):
                entries.setdefault(entry["name"], []).append(entry)
    return entries


def _is_of_an_entry(name: str, model: Any) -> bool:
    """As `river.level` is, where a head and its variable are both called river."""
    owner, _, key = name.partition(".")
    entries = _entries(model).get(owner, []) if isinstance(model, dict) else []
    return any(_leading(key, entry) for entry in entries)


def _is_distribution(value: Any) -> bool:
    if not (isinstance(value, dict) and value):
        return False
    return _is_from_file(value) or set(value) <= set(Distribution.model_fields)


def _is_from_file(value: Any) -> bool:
    return isinstance(value, dict) and "file" in value and ("column" in value or "dist" in value)


def _is_whole_distribution(value: dict[str, Any]) -> bool:
    if ("dist" in value and len(value) > 1) or _is_from_file(value):
        return True
    return "mean" in value and not _OTHER_SPREAD.keys().isdisjoint(value)


def _replace(table: dict[str, Any], name: str, value: Any, shared: dict[str, Any]) -> None:
    entries = _entries(table)
    key = _leading(name, {**table, **entries}) or name.partition(".")[0]
    rest = name[len(key) + 1 :]
    for spellings in OTHER_SPELLINGS.items():  # a change may use the one that the study does not
        key = next((own for own in spellings if key in spellings and own in table), key)
    if rest:
        value = {rest: value}
    if not isinstance(value, dict) or (key not in entries and _is_whole_distribution(value)):
        table[key] = value
        return
    if "file" in value and isinstance(table.get(key), list):  # in place of a line's points
        table[key] = {}
    own = table.get(key)
    from_file = _is_from_file(shared.get(own) if isinstance(own, str) else own)
    keys = {*Distribution.model_fields, *(FILE_KEYS if from_file else ())}
    for inner_name, inner_value in value.items():
        if key in entries:
            target = _owner(inner_name, entries[key], table.get(key))
        elif inner_name.partition(".")[0] in keys and not _is_table(table.get(key)):
            target = _distribution(table, key, shared)
            target.pop(_OTHER_SPREAD.get(inner_name, ""), None)
        elif _is_table(table.setdefault(key, {})):
            target = table[key]
        else:
            hint = suggest(inner_name, sorted(keys))
            raise StudyError(f"{key}.{inner_name}: {key} has no such key; {hint}")
        _replace(target, inner_name, inner_value, shared)


def _is_table(value: Any) -> bool:
    return isinstance(value, dict) and not _is_distribution(value)


def _owner(name: str, entries: list[dict[str, Any]], table: Any) -> dict[str, Any]:
    """Of a layer and a surface (say) that share a name, the one that has the key `name`."""
    candidates = [*entries, table] if _is_table(table) else entries
    return next((entry for entry in candidates if _leading(name, entry)), candidates[0])


def _distribution(table: dict[str, Any], key: str, shared: dict[str, Any]) -> dict[str, Any]:
    """The distribution that `table[key]` is or names; a number becomes the mean of one."""
    if isinstance(table.get(key), str) and table[key] in shared:
        table, key = shared, table[key]
    if isinstance(table.get(key), str):
        raise StudyError(
            f"{key}: {shown(table[key])} has no distribution; change one of its variables"
        )
    if not isinstance(table.get(key), dict):
        table[key] = {"mean": table[key], "sd": 0} if key in table else {}
    return table[key]
