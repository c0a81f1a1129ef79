"""Imports run one way."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

from ot_slope.models import MODELS

PACKAGE = Path(__file__).parents[1] / "ot_slope"
# Top to bottom. A part may import those after it, and never one before it.
ORDER = (
    "__main__", "cli", "__init__", "figures", "api", "report", "study", "models",
    "methods", "probability", "workers", "serialization", "inputs", "readers", "style", "dual",
    "limits", "errors",
)  # fmt: skip
SOURCES = sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py"))


def imports_of(source):
    """Dotted names, from inside functions too."""
    home = ".".join(("ot_slope", *Path(source).parent.parts))
    for node in ast.walk(ast.parse((PACKAGE / source).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), home)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def parts_imported_by(source):
    names = (name.split(".") for name in imports_of(source) if name.startswith("ot_slope."))
    return {name[1] for name in names} - {"__version__"}


def part_of(source):
    return Path(source).parts[0].removesuffix(".py")


def test_every_part_has_its_place():
    assert set(map(part_of, SOURCES)) <= set(ORDER)


@pytest.mark.parametrize("part", sorted(set(map(part_of, SOURCES)) & set(ORDER)))
def test_no_part_imports_one_above_it(part):
    below = set(ORDER[ORDER.index(part) :])
    upward = {s: parts_imported_by(s) - below for s in SOURCES if part_of(s) == part}
    assert not {source: parts for source, parts in upward.items() if parts}


def test_the_runner_and_the_report_import_no_particular_model():
    models = tuple(f"ot_slope.models.{folder.path}." for folder in MODELS.values())
    assert models
    for source in SOURCES:
        if part_of(source) in ("study", "report"):
            assert not [name for name in imports_of(source) if f"{name}.".startswith(models)]
