"""Compiled code: when numba loads, where its cache goes, and what a first run says."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ot_slope

NOTICE = "Compiling"
SCRIPT = "from ot_slope.twice import twice; print(twice(21.0))"
TWICE = """
from ot_slope.compiling import compiled
from ot_slope.factor import factor

@compiled
def twice(x):
    return factor() * x
"""
FACTOR = """
from ot_slope.compiling import compilable

@compilable
def factor():
    return {}
"""


@pytest.fixture
def package(tmp_path):
    """The compiler's own file, with a small function in place of the slices."""
    (folder := tmp_path / "install" / "ot_slope").mkdir(parents=True)
    for name in ("compiling.py", "clock.py", "garbage.py", "system.py"):
        shutil.copy(Path(ot_slope.__file__).with_name(name), folder)
    for name, text in {"__init__": "", "twice": TWICE, "factor": FACTOR.format(2)}.items():
        (folder / f"{name}.py").write_text(text)
    return folder


def run(package, script=SCRIPT, **environment):
    kept = {key: os.environ[key] for key in os.environ if key != "NUMBA_CACHE_DIR"}
    options = {"env": kept | environment, "capture_output": True, "text": True, "check": True}
    done = subprocess.run([sys.executable, "-Bc", script], cwd=package.parent, **options)
    return float(done.stdout), done.stderr.count(NOTICE)


def test_it_compiles_once_outside_the_install_and_again_when_an_inner_file_changes(
    package, tmp_path
):
    before, cache = sorted(package.rglob("*")), {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert [run(package, **cache) for _ in range(2)] == [(42, 1), (42, 0)]
    assert sorted(package.rglob("*")) == before
    (package / "factor.py").write_text(FACTOR.format(3))
    assert run(package, **cache) == (63, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="it names the cache as Linux does")
def test_without_a_home_the_cache_is_among_the_temporary_files(package, tmp_path):
    (tmp_path / "file").touch()
    assert run(package, XDG_CACHE_HOME=str(tmp_path / "file"), TMPDIR=str(tmp_path)) == (42, 1)
    assert list(tmp_path.glob("ot-slope-*/**/*.nbc"))


def test_a_study_without_slices_never_imports_numba():
    script = """
import sys, ot_slope
from ot_slope.models import MODELS
[folder.model for folder in MODELS.values()]
for name in ("rigid-block", "sau-mau-ping", "hoek-bray-wedge"):
    ot_slope.load(name, {"analysis.methods": ["fosm"]}).run()
soil = {"name": "a", "unit_weight": 19, "cohesion": 9, "friction": 25}
soil |= {"youngs_modulus": 1e4, "poisson": 0.3}
model = {"type": "fem", "ground": [[0, 0], [20, 0], [40, 10], [70, 10]], "base": -9, "mesh_size": 5}
circle = {"name": "slip", "centre": [25, 20], "radius": 22}
ot_slope.Study.from_dict({"model": model | {"layers": [soil], "surfaces": [circle]}}).run()
print("numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_other_types_compile_with_notice_and_no_method_is_charged_for_it(package, tmp_path):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    script = """
import time
from ot_slope import clock
from ot_slope.twice import twice
start, real = clock.now(), time.perf_counter()
assert twice(21.0) == 42 and twice(1j) == 2j
print((clock.now() - start) / (time.perf_counter() - real))
"""
    assert run(package, **cache) == (42, 1)
    share, notices = run(package, script, **cache)
    assert notices == 1 and share < 0.5
