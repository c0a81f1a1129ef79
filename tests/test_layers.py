"""Imports run one way: down the layers, in no cycle, and never from one model to another."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from ot_slope.models import MODELS

ROOT = Path(__file__).parents[1]
# Top to bottom. A part may import those after it, and never one before it.
ORDER = (
    "__main__", "cli", "explore", "__init__", "figures", "api", "report", "study", "models",
    "methods", "probability", "workers", "serialization", "inputs", "readers", "compiling",
    "clock", "garbage", "system", "style", "dual", "limits", "errors",
)  # fmt: skip
MODEL_FOLDERS = [("ot_slope", "models", *folder.path.split(".")) for folder in MODELS.values()]
MODEL_FOLDERS.append(("ot_slope", "models", "function"))
MODULES = {p.relative_to(ROOT).with_suffix("").parts: p for p in ROOT.glob("ot_slope/**/*.py")}


def names_imported_by(module):
    """From inside functions, and for type checking, too."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), ".".join(module[:-1]))
            yield from (f"{home}.{a.name}" for a in node.names if a.name != "__version__")


def module_of(name):
    """The file that holds a dotted name; for another package, only its own name."""
    parts = tuple(name.split("."))
    while len(parts) > 1 and parts not in MODULES and (*parts, "__init__") not in MODULES:
        parts = parts[:-1]
    return (*parts, "__init__") if (*parts, "__init__") in MODULES else parts


IMPORTS = {(module, module_of(name)) for module in MODULES for name in names_imported_by(module)}
OWN_IMPORTS = {(source, target) for source, target in IMPORTS if target in MODULES}


def within(module, folder):
    return module[: len(folder)] == folder


def cycle_in(imports):
    """Among the files and subfolders of any one folder."""
    needs = defaultdict(set)
    for source, target in imports:
        depth = next(
            (i for i, (a, b) in enumerate(zip(source, target, strict=False), 1) if a != b), 0
        )
        if depth:
            needs[source[:depth]].add(target[:depth])
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_every_part_has_its_place():
    assert {module[1] for module in MODULES} == set(ORDER)


def test_no_part_imports_one_above_it():
    assert not [(a, b) for a, b in OWN_IMPORTS if ORDER.index(b[1]) < ORDER.index(a[1])]


def test_no_files_or_folders_import_each_other():
    assert cycle_in(OWN_IMPORTS) is None


def test_a_cycle_between_folders_is_seen_though_their_files_make_none():
    there, back = (("a", "one"), ("b", "two")), (("b", "three"), ("a", "four"))
    assert cycle_in([there]) is None
    assert set(cycle_in([there, back])) == {("a",), ("b",)}


@pytest.mark.parametrize("model", MODEL_FOLDERS, ids=lambda folder: folder[-1])
def test_only_the_public_api_imports_a_model(model):
    """So no model imports another, and nor do what they share, the runner or the report."""
    assert any(within(module, model) for module in MODULES)
    users = {a for a, b in OWN_IMPORTS if within(b, model) and not within(a, model)}
    assert users <= {("ot_slope", "api")}


@pytest.mark.parametrize("folder", ["section", "slices", "search"])
def test_soil_mechanics_neither_draws_nor_calls_openturns(folder):
    home = ("ot_slope", "models", "soil", folder)
    used = {target[0] for source, target in IMPORTS if within(source, home)}
    assert "numpy" in used
    assert not used & {"matplotlib", "openturns"}
