"""Every figure of docs/performance.md, with the machine that gave it.

Each peer is installed by uv in a temporary environment of its own. Run it on an idle machine.
"""

import argparse
import os
import platform
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from measuring import HERE

# In the page's order: each section's script and its arguments.
SECTIONS = {
    "monte-carlo": ("monte_carlo_speed.py", "--peers"),
    "openturns": ("openturns_side_by_side.py",),
    "key-blocks": ("key_block.py",),
    "slices": ("slices.py", "--peers"),
    "water": ("ground_and_water.py", "--peers"),
    "each-sample": ("each_sample.py", "--peers"),
    "misses": ("search_misses.py",),
    "whole-slope": ("whole_slope.py",),
    "brute-force": ("whole_slope.py", "--slopes", "50"),
    "decisions": ("decisions.py",),
    "surveys": ("clustering.py",),
    "data-files": ("data_files.py",),
    "kinematics": ("kinematics.py",),
    "fem": ("fem.py",),
    "wall": ("wall.py", "--peers"),
    "parallel": ("parallel.py", "speed-up"),
    "blocks": ("parallel.py", "blocks"),
    "memory": ("monte_carlo_memory.py",),
    "start-up": ("start_up.py",),
    "report": ("report.py",),
    "live-page": ("explore.py",),
    "first-run": ("slices.py", "--cold"),
}
SLOW = ("misses", "brute-force")  # each takes from a quarter of an hour to over an hour


def machine():
    described = Path("/proc/cpuinfo")
    found = described.exists() and re.search(r"model name\s*: (.*)", described.read_text())
    processor = found[1] if found else platform.processor()
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "openturns"))
    python = f"Python {platform.python_version()}"
    return f"{os.cpu_count()} cores of {processor}, {platform.system()}, {python}, {packages}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sections", nargs="*", help=f"by default all but {SLOW}: {', '.join(SECTIONS)}"
    )
    parser.add_argument("--pystra-python", default="3.12", help="an interpreter, 3.12 or later")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no section {unknown.pop()}")
    print(machine())
    failed = []
    for name in options.sections or (name for name in SECTIONS if name not in SLOW):
        script, *arguments = SECTIONS[name]
        arguments += ["--pystra-python", options.pystra_python] * (name == "monte-carlo")
        print(f"\n## {name}", flush=True)
        if subprocess.run([sys.executable, HERE / script, *arguments], check=False).returncode:
            failed.append(name)
    if failed:
        sys.exit(f"These did not finish: {', '.join(failed)}")


if __name__ == "__main__":
    main()
