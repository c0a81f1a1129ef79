"""Flags that several commands take."""

import contextlib
from collections.abc import Sequence
from typing import Annotated, Any

from cyclopts import Parameter, Token


def whole_number(hint: Any, tokens: Sequence[Token]) -> int:
    text = tokens[0].value
    with contextlib.suppress(ValueError):
        if float(text).is_integer():
            return int(float(text))
    raise ValueError(f"must be a whole number, such as 20000 or 1e6, not {text!r}")


def analysis_flags(methods: str | None, samples: int | None, seed: int | None) -> dict[str, Any]:
    """Those that were given, as keys of `[analysis]`."""
    names = None if methods is None else methods.replace(",", " ").split()
    flags = {"methods": names, "samples": samples, "seed": seed}
    return {key: value for key, value in flags.items() if value is not None}


Samples = Annotated[int | None, Parameter(converter=whole_number)]
Open = Annotated[bool, Parameter(name="--open")]
