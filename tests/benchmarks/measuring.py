"""What the benchmarks share: best-of-N timing, child processes, and environments for peers.

Peers' drivers import it too, so it needs nothing beyond the standard library.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
OT_SLOPE = (sys.executable, "-m", "ot_slope")


@dataclass(frozen=True)
class Timing:
    """The least wall and processor seconds over the rounds, and what the last round returned."""

    wall: float
    cpu: float
    value: object


def best_of(rounds, **tasks):
    """A Timing for each task. They take turns, so that a passing load falls on all alike."""
    runs = {name: [] for name in tasks}
    for _ in range(rounds):
        for name, task in tasks.items():
            wall, cpu = time.perf_counter(), _cpu_seconds()
            value = task()
            runs[name].append((time.perf_counter() - wall, _cpu_seconds() - cpu, value))
    return {
        name: Timing(min(run[0] for run in found), min(run[1] for run in found), found[-1][2])
        for name, found in runs.items()
    }


def _cpu_seconds():
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def run_quietly(*command):
    """Run a command to its end, and return its peak resident memory in MiB (POSIX only)."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def run_peer(driver, *requirements, bare=(), python=sys.executable):
    """The JSON that `peers/<driver>.py` prints, in a temporary environment of its own.

    `python` is an interpreter or a version, as uv takes it. The packages in `bare` are installed
    without their dependencies.
    """
    with tempfile.TemporaryDirectory() as folder:
        uv = ("uv", "--quiet", "--no-config")
        subprocess.run([*uv, "venv", "--no-project", "--python", python, folder], check=True)
        install = (*uv, "pip", "install", "--python", folder)
        subprocess.run([*install, *requirements], check=True)
        if bare:
            subprocess.run([*install, "--no-deps", *bare], check=True)
        command = [Path(folder, "bin", "python"), "-m", f"peers.{driver}"]
        printed = subprocess.check_output(command, cwd=HERE, text=True)
    return json.loads(printed.splitlines()[-1])
