"""Work done once for a run, before xdist starts its workers."""

import gc
import hashlib
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path

from support.runs import SHARED_FOLDER

import ot_slope
from ot_slope import compiling

_STUDIES = Path(__file__).parent / "verification" / "studies"
_FOSM = {"analysis.methods": ["fosm"]}
_RANDOM_CRACK = _FOSM | {"crack.depth": {"mean": 3.8, "sd": 0.3}}
# Studies that between them reach all the compiled code. Each list is run by one process.
_SLICES, _WALL = [(str(_STUDIES / "acads-1b-crack.toml"), {})], [("braced-wall", _FOSM)]
_AFTER_SLICES = [
    [(str(_STUDIES / "acads-1b-crack.toml"), _RANDOM_CRACK)],
    [("least-beta", _FOSM)],
    [
        (str(_STUDIES / "acads-3a-polyline-search.toml"), {}),
        (str(_STUDIES / "water" / "grid-acads-5.toml"), {}),
    ],
]
_FOR_WORKERS = {
    "OPENBLAS_NUM_THREADS": "1",  # every core has a worker already
    # glibc would hand each large array's memory back to the system, and fault it in again.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(256 << 20),
}


def _runs(studies):
    script = f"import ot_slope\nfor study in {studies!r}: ot_slope.load(*study).run()"
    return subprocess.run([sys.executable, "-c", script]).returncode == 0


def _fill_cache():
    """Compiles once what each worker would otherwise compile for itself.
    A study that fails here is left to fail in its tests."""
    if (folder := compiling._cache_folder()) is None:
        return
    # numba keeps code apart for each checkout, Python and version of its own.
    user = f"{ot_slope.__file__} {sys.version} {metadata.version('numba')}"
    filled = folder / f"filled-{hashlib.sha256(user.encode()).hexdigest()[:16]}"
    if filled.exists():
        return
    with ThreadPoolExecutor(4) as pool:
        slices, wall = pool.submit(_runs, _SLICES), pool.submit(_runs, _WALL)
        # The others wait for the slices, which they would otherwise compile again.
        ran = [slices.result(), *pool.map(_runs, _AFTER_SLICES), wall.result()]
    if all(ran):
        filled.touch()


def pytest_sessionstart(session):
    config = session.config
    if hasattr(config, "workerinput"):
        return
    scratch = tempfile.TemporaryDirectory(prefix="ot-slope-tests-", ignore_cleanup_errors=True)
    config.add_cleanup(scratch.cleanup)
    # With no bytecode, each process that a test starts spends over a second compiling libraries.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if config.pluginmanager.has_plugin("dsession"):  # xdist is in use
        os.environ.update(_FOR_WORKERS)
        _fill_cache()
        os.environ[SHARED_FOLDER] = scratch.name
    else:
        ot_slope.load("least-beta")  # compiles the slices, so that no test sees the notice


def pytest_collection_finish():
    """The collector would otherwise walk every library and test, again and again."""
    gc.freeze()
    gc.set_threshold(20_000)
