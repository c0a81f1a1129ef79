"""What can be checked without a network. `.ci/run` builds a wheel, installs it and runs it."""

import ast
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import entry_points
from pathlib import Path

import pytest

import ot_slope
from ot_slope.__main__ import main

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def test_the_command_is_installed():
    (script,) = entry_points(group="console_scripts", name="ot-slope")
    assert script.load() is main


@pytest.mark.parametrize("name", ot_slope.__all__)
def test_each_public_name_loads_and_is_in_the_manual(name):
    assert getattr(ot_slope, name).__name__.rpartition(".")[2] == name
    assert re.search(rf"`{name}\b", (ROOT / "docs/python.md").read_text(encoding="utf-8"))


def libraries(nodes_of, but=()):
    imported = set()
    for source in set((ROOT / "ot_slope").rglob("*.py")) - set(but):
        for node in nodes_of(ast.parse(source.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    parts_of_declared = {"pydantic_core", "markupsafe", "mpl_toolkits"}
    return imported - sys.stdlib_module_names - parts_of_declared - {"ot_slope"}


def names_in(requirements):
    return {re.match(r"[\w-]+", line)[0].lower().replace("-", "_") for line in requirements}


def test_every_imported_library_is_a_dependency_or_an_extra():
    extras = PROJECT["project"]["optional-dependencies"]
    optional = [line for extra, lines in extras.items() if extra != "test" for line in lines]
    assert libraries(ast.walk) <= names_in(PROJECT["project"]["dependencies"] + optional)


def test_no_module_needs_an_extra_to_be_imported():
    """But for the live page's server, which its command imports once it has found the extra."""
    server = [ROOT / f"ot_slope/explore/{name}.py" for name in ("server", "layout", "guard")]
    needed = libraries(lambda module: module.body, but=server)
    assert needed <= names_in(PROJECT["project"]["dependencies"])


def test_bundled_studies_are_found_where_a_wheel_puts_them(tmp_path):
    inside = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["sources"]["studies"]
    shutil.copytree(ROOT / "ot_slope", tmp_path / "ot_slope")
    shutil.copytree(ROOT / "studies", tmp_path / inside)
    script = "from ot_slope.study.reading import bundled_studies as s; print(s()['rigid-block'])"
    found = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert Path(found.strip()).samefile(tmp_path / inside / "rigid-block.toml")
