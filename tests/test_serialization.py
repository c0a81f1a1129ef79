"""Dataclasses to and from JSON."""

import json
import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pytest

from ot_slope import MethodResult
from ot_slope.dual import Array
from ot_slope.serialization import from_json, to_json


@dataclass(frozen=True)
class Inner:
    ends: tuple[float, float]
    word: Literal["a", "b"] = field(metadata={"key": "letter"})


@dataclass(frozen=True)
class Outer:
    count: int
    nullable: float | None
    grid: Array
    inner: dict[str, Inner]
    free: dict[str, Any]
    optional: float | None = None


DATA = {
    "count": 3,
    "nullable": None,
    "grid": [[1.5, None], [0.0, 2.0]],
    "inner": {"x": {"ends": [0, None], "letter": "a"}},
    "free": {"any": [1, {"thing": None}]},
}


@pytest.mark.parametrize(
    "more", [{}, {"optional": 1.5}, {"optional": None}, {"grid": [1, 2]}, {"grid": [True]}]
)
def test_what_is_read_is_written_again_to_the_letter(more):
    assert json.dumps(to_json(from_json(Outer, DATA | more))) == json.dumps(DATA | more)


def test_a_null_is_none_where_that_may_be_written_and_otherwise_nan():
    found = from_json(Outer, DATA | {"optional": None})
    assert found.nullable is None and from_json(Outer, DATA).optional is None
    assert all(map(math.isnan, (found.optional, found.inner["x"].ends[1], found.grid[0, 1])))


def test_numpys_types_become_jsons_and_what_is_not_finite_null():
    found = to_json({"a": np.array([1.0, np.inf]), "b": (np.int64(2), np.True_, math.nan)})
    assert json.dumps(found) == '{"a": [1.0, null], "b": [2, true, null]}'


def test_a_beta_is_null_beside_a_pf_and_absent_without_one():
    assert MethodResult(pf=0.0).to_dict()["beta"] is None
    skipped = MethodResult("skipped", "why", warnings=("w",), trace={"t": 1}).to_dict()
    assert list(skipped) == ["status", "message", "evaluations", "gradient_evaluations", "seconds"]


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"count": 1.5}, "/count cannot hold 1.5"),
        ({"count": True}, "/count cannot hold true"),
        ({"count": None}, "/count cannot hold null"),
        ({"nullable": "1"}, "/nullable cannot hold '1'"),
        ({"nullable": math.inf}, "/nullable cannot hold inf"),
        ({"nullable": 10**400}, "/nullable cannot hold 1000"),
        ({"inner": {"x": {"ends": [0], "letter": "a"}}}, "/inner/x/ends cannot hold"),
        ({"inner": {"x": {"ends": [0, 1], "letter": "c"}}}, "/inner/x/letter cannot hold 'c'"),
        ({"inner": {"x": {"ends": [0, 1]}}}, "/inner/x/letter is missing"),
        ({"other": 1}, "/other is no key"),
    ],
)
def test_a_mismatch_is_named_by_its_path(more, said):
    with pytest.raises(ValueError, match=said):
        from_json(Outer, DATA | more)
