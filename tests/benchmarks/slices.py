"""Searches and Monte Carlo on ACADS 1(a) against the peers, and a first run from a fresh wheel."""

import argparse
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import acads_problem as acads
from measuring import HERE, best_of, run_peer, run_quietly

import ot_slope

SAMPLES = 200_000
MIN_FACTOR = 0.986  # a search that ends above it, to three decimals, has missed the minimum
POLYLINE, MIN_ON_SEAM = (
    "Polyline search",
    1.225,
)  # ACADS 3(a) by Spencer, timed against the Bishop search
PEERS = {
    "pyslope": partial(run_peer, "pyslope_acads", "pyslope==1.4.0"),
    "xslope": partial(run_peer, "xslope_acads", "xslope==1.1.1"),
    "geotech-staff-engineer": partial(
        run_peer,
        "geotech_acads",
        *("numpy", "scipy", "matplotlib"),
        bare=["geotech-staff-engineer==5.33.0"],
    ),
}


def solved(method, surface, **analysis):
    moments = {
        "cohesion": acads.COHESION,
        "friction": acads.FRICTION,
        "unit_weight": acads.UNIT_WEIGHT,
    }
    soil = {name: {"mean": mean, "sd": sd} for name, (mean, sd) in moments.items()}
    model = {
        "type": "slope",
        "method": method,
        "slices": acads.SLICES,
        "ground": acads.GROUND,
        "base": acads.BASE,
        "layers": [{"name": "soil", **soil}],
        "surfaces": [{"name": "slip", **surface}],
    }
    study = ot_slope.Study.from_dict({"model": model, "analysis": analysis})
    return study.run().to_dict()["limit_states"]["slip"]


def least_factor(method):
    return solved(method, {"search": "circle"}, methods=[])["factor_of_safety"]


def mean_factor(method):
    circle = {"centre": acads.CENTRE, "radius": acads.RADIUS}
    return solved(method, circle, methods=["mc"], samples=SAMPLES)["methods"]["mc"]["fs_mean"]


def polyline_factor():
    result = ot_slope.load(HERE.parent / "verification/studies/acads-3a-polyline-search.toml").run()
    return min(state["factor_of_safety"] for state in result.to_dict()["limit_states"].values())


def ours():
    found = {POLYLINE: acads.search(best_of(5, run=polyline_factor)["run"])}
    for method in ("bishop", "spencer"):
        search = best_of(30, run=partial(least_factor, method))["run"]
        sampling = best_of(3, run=partial(mean_factor, method))["run"]
        found[f"{method.title()} search"] = acads.search(search)
        found[f"{method.title()} sample"] = acads.sampling(SAMPLES, sampling)
    return found


def check(work, own, peer):
    """Times compare only if the answers do."""
    if work == POLYLINE:
        assert own["factor"] <= MIN_ON_SEAM, own
    elif work.endswith("search"):
        assert round(max(own["factor"], peer["factor"]), 3) <= MIN_FACTOR, (work, own, peer)
    else:  # three standard errors of a mean of 500 samples
        assert abs(own["factor"] - peer["factor"]) < 0.015, (work, own, peer)


def shown(found):
    return f"{1000 * found['seconds']:10.4g} ms  FS {found['factor']:.4f}"


def cold_start():
    """uv writes no bytecode, so the first run compiles the libraries as well as the slices."""
    with tempfile.TemporaryDirectory() as folder:
        uv = partial(run_quietly, "uv", "--quiet", "--no-config")
        uv("build", "--wheel", "--out-dir", f"{folder}/wheel", str(HERE.parents[1]))
        uv("venv", "--no-project", "--python", sys.executable, f"{folder}/env")
        uv("pip", "install", "--python", f"{folder}/env", *Path(folder, "wheel").glob("*.whl"))
        command = [f"{folder}/env/bin/ot-slope", "run", "least-beta"]
        # Settings such as PYTHONDONTWRITEBYTECODE would make every run a first one.
        env = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
        env["NUMBA_CACHE_DIR"] = f"{folder}/cache"
        run = partial(subprocess.run, command, cwd=folder, env=env, capture_output=True, check=True)
        for name, rounds in (("first run", 1), ("later runs", 3)):
            timing = best_of(rounds, run=run)["run"]
            print(f"{name:15} wall {timing.wall:.2f} s   processor {timing.cpu:.2f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", action="store_true", help="also install and time the peers")
    parser.add_argument("--cold", action="store_true", help="time a first run instead")
    options = parser.parse_args()
    if options.cold:
        cold_start()
        return
    rivals = {
        work: (name, found)
        for name, run in (PEERS.items() if options.peers else ())
        for work, found in run().items()
    }
    if rivals:
        rivals[POLYLINE] = rivals["Bishop search"]
    for work, own in ours().items():
        line = f"{work:15} {shown(own)}"
        if work in rivals:
            name, peer = rivals[work]
            check(work, own, peer)
            line += f"   {name:23} {shown(peer)}   {peer['seconds'] / own['seconds']:5.0f}×"
        print(line)


if __name__ == "__main__":
    main()
