"""A checked TOML table, and the messages about its mistakes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import pydantic
from pydantic import AfterValidator, BeforeValidator
from pydantic_core import ErrorDetails

from ot_slope.errors import MAX_SHOWN, StudyError, nearest, shown, suggest
from ot_slope.inputs.locale_names import for_the_system
from ot_slope.inputs.shared import Shared

OTHER_SPELLINGS = {"center": "centre"}


@dataclass(frozen=True)
class _UnknownKey:
    """Stands in for an unknown key's value, to carry the known keys into pydantic's error."""

    known: tuple[str, ...]


class _NoNumber(str):
    """Stands in for text that gives no number, to carry the cause into pydantic's error."""

    cause: str


class Table(pydantic.BaseModel):
    """Strict about keys and types: `"1"`, `true` and `nan` are not numbers."""

    model_config = pydantic.ConfigDict(
        strict=True,
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        validate_default=True,
        defer_build=True,
        protected_namespaces=(),
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _read_keys(cls, data: Any, info: pydantic.ValidationInfo) -> Any:
        if not isinstance(data, dict):
            return data
        unknown = _UnknownKey(tuple(cls.model_fields))
        read: dict[str, Any] = {}
        shared = Shared.of(info.context)
        for spelling, value in data.items():
            key = spelling if spelling in unknown.known else OTHER_SPELLINGS.get(spelling, spelling)
            if key in read:
                raise ValueError(f"{key} is given twice, in two spellings")
            if key not in unknown.known:
                read[spelling] = unknown
            elif shared.entries and _takes_numbers(cls.model_fields[key].annotation):
                read[key] = _evaluated(value, key, shared)
            elif isinstance(value, str):
                choices = _choices(cls.model_fields[key].annotation)
                read[key] = value.lower() if value.lower() in choices else value
            else:
                read[key] = value
        return read

    def in_effect(self) -> dict[str, Any]:
        """By key, for a checker: with any default that acts, and without keys that do nothing."""
        return dict(self)


def _takes_numbers(annotation: Any) -> bool:
    """Whether it is a plain number, or lists of them."""

    def leaves(part: Any) -> Iterator[Any]:
        inner = get_args(part)[: 1 if get_origin(part) is Annotated else None]
        yield from (leaf for each in inner for leaf in leaves(each)) if inner else [part]

    return set(leaves(annotation)) - {type(None)} == {float}


def _evaluated(value: Any, key: str, shared: Shared) -> Any:
    """With arithmetic over parameters worked out."""
    if isinstance(value, list):
        return [_evaluated(item, key, shared) for item in value]
    if not isinstance(value, str):
        return value
    try:
        return shared.number(value, key)
    except ValueError as error:
        refused = _NoNumber(value)
        refused.cause = str(error)
        return refused


def _choices(annotation: Any) -> list[str]:
    """The words that a key of this type takes, in any letter case."""
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [word for inner in get_args(annotation) for word in _choices(inner)]


AnyTable = TypeVar("AnyTable", bound=Table)


def _whole(number: Any) -> Any:
    return int(number) if isinstance(number, float) and number.is_integer() else number


def _not_blank(name: str) -> str:
    if not name.strip():
        raise ValueError("a name cannot be blank")
    return name


def _relative_to_study(file: str, info: pydantic.ValidationInfo) -> str:
    if not file.strip() or "\0" in file:
        raise ValueError(f"must name a file, not {shown(file)}")
    # A study written on Windows should open elsewhere.
    name = for_the_system(file.replace("\\", "/"))
    return str((info.context or {}).get("folder", Path()) / name)


def _path_as_text(file: Any) -> Any:
    return str(file) if isinstance(file, Path) else file


def _names_differ(entries: list[Any]) -> list[Any]:
    for name, count in Counter(entry.name for entry in entries).items():
        if count > 1:
            raise ValueError(f"two entries are named {name!r}")
    return entries


Count = Annotated[int, BeforeValidator(_whole)]  # takes 1e6, which TOML reads as a float
Word = Annotated[str, AfterValidator(str.lower)]  # a method's name, in any letter case
Name = Annotated[str, AfterValidator(_not_blank)]
File = Annotated[str, BeforeValidator(_path_as_text), AfterValidator(_relative_to_study)]
DistinctNames = AfterValidator(_names_differ)

_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "list_type": "a list",
    "dict_type": "a TOML table",
    "model_type": "a TOML table",
    "greater_than": "more than {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "less than {lt:g}",
    "less_than_equal": "at most {le:g}",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
    "literal_error": "{expected}",
}


def read_table(
    kind: type[AnyTable],
    data: Any,
    place: str = "",
    folder: Path = Path(),
    shared: Shared | None = None,
) -> AnyTable:
    """Check `data`, found under the key `place`; a StudyError lists all of its mistakes.

    A key of type `File` is taken as relative to `folder`, and a number may be arithmetic
    over `shared`.
    """
    try:
        return kind.model_validate(data, context={"folder": folder, "shared": shared})
    except pydantic.ValidationError as error:
        found = error.errors()[: 4 * MAX_SHOWN]  # enough to fill a message
    misspelt = {
        (*item["loc"][:-1], nearest(str(item["loc"][-1]), item["input"].known))
        for item in found
        if isinstance(item["input"], _UnknownKey)
    }
    mistakes = [
        ": ".join(filter(None, (_key(place, item["loc"], data), _cause(item))))
        for item in found
        if not (item["type"] == "missing" and item["loc"] in misspelt)
    ]
    raise StudyError(*mistakes)


def _cause(item: ErrorDetails) -> str:
    if isinstance(item["input"], _UnknownKey):
        return "unknown key; " + suggest(str(item["loc"][-1]), item["input"].known)
    if item["type"] == "missing":
        return "missing"
    if item["type"] in _EXPECTED:
        expected = _EXPECTED[item["type"]].format(**item.get("ctx", {}))
        given = item["input"]
        if isinstance(given, _NoNumber) and item["type"] == "float_type":
            return f"must be {expected}, not {shown(str(given))}: {given.cause}"
        return f"must be {expected}, not {shown(given)}"
    return item["msg"].removeprefix("Value error, ")


def _key(place: str, steps: tuple[int | str, ...], data: Any) -> str:
    """The dotted key. A list's entry goes by its name, or else by its number from 1."""
    for step in steps:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            data = None
        if isinstance(step, int):
            name = data.get("name") if isinstance(data, dict) else None
            place += f"[{name if isinstance(name, str) and name else step + 1}]"
        else:
            place += f".{step}" if place else step
    return place
