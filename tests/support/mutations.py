"""Seeded damage to the bundled studies, the templates, tables and expressions."""

import copy
import json
import math
import random
import re
import shutil
import tomllib
from pathlib import Path

import ot_slope
from ot_slope.study.reading import bundled_studies
from ot_slope.study.writing import as_toml

TEMPLATES = Path(ot_slope.__file__).parent.glob("models/**/template.toml")
STUDIES = dict(sorted({**bundled_studies(), **{p.parent.name: p for p in TEMPLATES}}.items()))

_NUMBERS = (0, 0.0, -1, 1, 90, 180, 1e-9, 1e-300, 5e-324, 1e7, 1e30, 1e300, -1e300, 10**30)
_FACTORS = (-1, 1e-3, 0.1, 0.5, 2, 10, 1e3)
_OTHERS = (math.nan, math.inf, True, "", "x", "1", [], [[]], [1], [1, 2], {}, {"x": 1})
_DISTS = ("normal", "lognormal", "gamma", "gumbel", "weibull")
_WORDS = "( ) + - * / ^ ** , . 0 1e999 1e-999 pi r s sqrt( log( exp( min( tan( abs( é ²"
_SOUND = "max( r , 1 ) * sqrt( abs( r ) ) - s ^ 2 / ( 1 + exp( - s ) )"
_CELLS = (
    "",
    "0",
    "-1",
    "1e308",
    "-1e308",
    "1e-320",
    "nan",
    "x",
    '"',
    "1,5",
    "1;2",
    "\0",
    "9" * 400,
)
_EXCEPTION = re.compile(r"\b[A-Z]\w*(Error|Exception)\b")


def _places(data):
    for key in list(data) if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from _places(data[key])


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def _change_a_number(tables, chance):
    owner, key = chance.choice(
        [(o, k) for o, k in _places(tables) if _is_number(o[k]) and k != "samples"]
    )
    scaled = owner[key] * chance.choice(_FACTORS)
    spread = {"dist": chance.choice(_DISTS), "mean": owner[key], "sd": chance.choice(_NUMBERS)}
    owner[key] = chance.choices([scaled, chance.choice(_NUMBERS), spread], [4, 5, 1])[0]
    return f"{key} = {owner[key]}"


def _change_the_shape(tables, chance):
    places = list(_places(tables))
    (owner, key), (other, its_key) = chance.choice(places), chance.choice(places)
    action = chance.choice(["drop", "rename", "retype", "nest", "borrow"])
    if action == "drop":
        del owner[key]
    elif action == "rename" and isinstance(owner, dict):
        owner[chance.choice([key[:-1], key.upper(), str(its_key)])] = owner.pop(key)
    elif action == "rename":
        owner.insert(key, copy.deepcopy(owner[key]))
    else:
        values = {"retype": chance.choice(_OTHERS), "nest": [owner[key]], "borrow": other[its_key]}
        owner[key] = copy.deepcopy(values[action])
    return f"{action} {key}"


def _make_cheap(tables):
    """Few samples and coarse parts; the kinds of calculation stay."""
    analysis, model = tables.setdefault("analysis", {}), tables["model"]
    analysis["samples"] = 40
    # FORM's search for further design points takes seconds on the other models.
    quick = model["type"] in ("block", "formula", "plane")
    analysis["methods"] = ["fosm", "mc", *["pem", "form", "sorm"] * quick]
    if "design" in tables and not quick:
        tables["design"]["method"] = "fosm"
    if model["type"] in ("slope", "embankment"):
        model["slices"] = 8
    if model["type"] == "fem":
        model["mesh_size"] = abs(model["ground"][-1][0] - model["ground"][0][0]) / 8
    if "surfaces" in model:
        del model["surfaces"][2:]
    tables["cases"] = dict(list(tables.get("cases", {}).items())[:1])
    if "sweep" in tables:
        del tables["sweep"]["values"][2:]


def mutated_study(name, seed, folder):
    """Writes it to `folder`, and gives its path and what was done."""
    chance, source = random.Random(f"{name} {seed}"), STUDIES[name]
    tables = tomllib.loads(source.read_text(encoding="utf-8"))
    _make_cheap(tables)
    for table in source.parent.glob("*.csv"):
        shutil.copy(table, folder)
    if chance.random() < 0.05:
        whole = as_toml(tables)
        text = whole[: chance.randrange(len(whole))]
        return _saved(text, folder), f"cut at {len(text)}"
    changes = chance.choices(
        [_change_a_number, _change_the_shape], [3, 2], k=chance.choice([1, 1, 2])
    )
    done = [change(tables, chance) for change in changes]
    return _saved(as_toml(tables), folder), "; ".join(done)


def mutated_expression(seed, folder):
    chance = random.Random(seed)
    tokens = _SOUND.split()
    for _ in range(chance.choice([1, 1, 2, 3])):
        at = chance.randrange(len(tokens))
        tokens[at : at + chance.choice([0, 1, 1])] = [chance.choice([*_WORDS.split(), ""])]
    tables = {
        "variables": {"r": {"mean": 4, "sd": 1}, "s": {"dist": "lognormal", "mean": 2, "sd": 0.5}},
        "model": {"type": "formula", "limit_states": {"g": " ".join(tokens)}},
    }
    _make_cheap(tables)
    tables["analysis"]["methods"] += ["lhs", "is", "subset", "sobol"]
    return _saved(as_toml(tables), folder), " ".join(tokens)


_BLOCK = {"type": "block", "weight": 460, "dip": 30, "length": 10, "cohesion": 5, "friction": 32}
_SLOPE = {
    "type": "slope",
    "base": -5,
    "layers": [{"name": "a", "unit_weight": 18, "cohesion": {"mean": 9, "sd": 2}, "friction": 25}],
    "surfaces": [{"name": "s", "centre": [14, 16], "radius": 17}],
}
_FACE = {"type": "key_block", "face": {"dip": 70, "dip_direction": 100}, "friction": 30}
_FILE = {"file": "table.csv"}
# What reads a table, and a sound table for it
TABLES = {
    "measurements": (
        _BLOCK | {"cohesion": _FILE | {"column": "c", "dist": "lognormal", "mean_cov": "data"}},
        "c,phi\n10,30\n12,31\n9,29\n14,33\n11,28\n8,35\n",
    ),
    "hazard": (
        _BLOCK | {"seismic": _FILE | {"dist": "table"}},
        "value,cdf\n0,0\n0.1,0.6\n0.2,0.9\n0.4,1\n",
    ),
    "line": (_SLOPE | {"ground": _FILE}, "x,y\n0,0\n10,0\n25,8\n45,8\n"),
    "survey": (
        _FACE | {"survey": _FILE | {"sets": 3, "scanline_length": 10}},
        "dip,dip direction\n"
        + "".join(
            f"{d + i},{a + i * i % 7}\n"
            for d, a in [(50, 60), (55, 150), (75, 270)]
            for i in range(6)
        ),
    ),
}


def mutated_table(kind, seed, folder):
    chance, (model, text) = random.Random(f"{kind} {seed}"), TABLES[kind]
    rows = [line.split(",") for line in text.splitlines()]
    at, column, cell = chance.randrange(len(rows)), chance.randrange(2), chance.choice(_CELLS)
    action = chance.choice(["cell", "cell", "column", "drop", "repeat", "ragged", "cut", "byte"])
    for row in {"cell": [rows[at]], "column": rows[1:]}.get(action, ()):
        row[column] = cell
    in_its_place = {"drop": [], "repeat": [rows[at]] * 3, "ragged": [rows[at][:1], [cell] * 3]}
    rows[at : at + 1] = in_its_place.get(action, [rows[at]])
    content = bytearray("\n".join(map(",".join, rows)).encode())
    if action == "cut":
        del content[chance.randrange(len(content)) :]
    if action == "byte":
        content[chance.randrange(len(content))] = chance.randrange(256)
    (folder / "table.csv").write_bytes(content)
    tables = {"model": copy.deepcopy(model)}
    _make_cheap(tables)
    return _saved(as_toml(tables), folder), f"{action} in row {at + 1}, {cell[:9]!r}"


def _saved(text, folder):
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


def outcome_of(path):
    """Either "ran" or "refused"; anything else raises."""
    try:
        result = ot_slope.load(path).run()
    except ot_slope.StudyError as error:
        assert not _EXCEPTION.search(str(error)), error
        return "refused"
    text = json.dumps(result.to_dict(), allow_nan=False)
    found = _EXCEPTION.search(text)
    assert not found, text[found.start() :][:150]
    assert str(result)
    return "ran"
