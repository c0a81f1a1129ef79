"""Plain Python functions as machine code, by numba, which is imported only when one is first run.

Compiled code allocates nothing and keeps no reference counts: its caller passes in every array. It
divides by zero as NumPy does. Its constants must stand in files that import this one, as only a
change to such a file makes the cache stale.
"""

import hashlib
import logging
import os
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

from ot_slope import clock
from ot_slope.garbage import no_garbage_collection
from ot_slope.system import try_writing

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they use the processor's vectors; NaN keeps its meaning.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_unregistered: list[Callable[..., Any]] = []
_lock = threading.Lock()


def compilable(function: Function) -> Function:
    """Compiled code may call it. From Python it stays what it is, and may take arrays."""
    _unregistered.append(function)
    return function


def compiled(function: Function) -> Function:
    """Python calls it as machine code, which is compiled anew for each set of types."""
    machine_code = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal machine_code
        if machine_code is None:
            with _preparing():
                machine_code = machine_code or _dispatcher(function)
        return machine_code(*arguments)

    return cast(Function, call)


@contextmanager
def _preparing() -> Iterator[None]:
    """One thread at a time, as numba's settings are global."""
    with _lock, clock.paused(), no_garbage_collection():
        yield


def _dispatcher(function: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    while _unregistered:
        register_jitable(forceinline=True, **_OPTIONS)(_unregistered.pop())
    dispatcher = numba.njit(function, nogil=True, **_OPTIONS)
    # It calls this on meeting types that it has no code for.
    dispatcher.compile = partial(_compile, dispatcher, dispatcher.compile)
    return dispatcher


def _compile(dispatcher: Any, load_or_compile: Callable[[Any], Any], types: Any) -> Any:
    from numba.core import config, event

    class Listener(event.Listener):
        """Each inner function is optimised again within its caller, so a light pass will do."""

        depth = 0

        def on_start(self, _: Any) -> None:
            _say_once()
            self._move(1)

        def on_end(self, _: Any) -> None:
            self._move(-1)

        def _move(self, step: int) -> None:
            self.depth += step
            light = self.depth > 1 or "complex" in str(types)  # derivatives are seldom the cost
            config.OPT, config.LOOP_VECTORIZE = (type(theirs[1])(1), 0) if light else theirs[1:]

    with _preparing(), event.install_listener("numba:compile", Listener()):
        theirs = config.CACHE_DIR, config.OPT, config.LOOP_VECTORIZE
        try:
            if folder := _cache_folder():
                # One for each set of types: processes that share it overwrite each other's code.
                config.CACHE_DIR = f"{folder}/{hashlib.sha256(str(types).encode()).hexdigest()[:8]}"
                dispatcher.enable_caching()
            return load_or_compile(types)
        finally:
            config.CACHE_DIR, config.OPT, config.LOOP_VECTORIZE = theirs


@cache
def _say_once() -> None:
    kept = "Later runs reuse it" if _cache_folder() else "Set NUMBA_CACHE_DIR to keep it"
    logging.getLogger("ot_slope").warning(
        "Compiling code for this machine, which takes up to a minute. %s.", kept
    )


@cache
def _cache_folder() -> Path | None:
    """The user's, so that an installation may be read-only. It is named after the compiled source,
    because numba itself watches only the file of the outermost function."""
    from platformdirs import user_cache_dir

    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    digest = hashlib.sha256(b"".join(text for text in sources if b"ot_slope.compiling" in text))
    user = os.getuid() if hasattr(os, "getuid") else 0
    named, own = os.environ.get("NUMBA_CACHE_DIR"), user_cache_dir("ot-slope", appauthor=False)
    for home in map(Path, filter(None, (named, own, f"{tempfile.gettempdir()}/ot-slope-{user}"))):
        with suppress(OSError):
            home.mkdir(mode=0o700, parents=True, exist_ok=True)
            if home.stat().st_uid == user or home == Path(named or ""):  # it holds code to be run
                (folder := home / digest.hexdigest()[:16]).mkdir(exist_ok=True)
                try_writing(folder)
                return folder
    return None
