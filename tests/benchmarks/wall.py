"""Time per stage and sample on a wall with two struts, against lythosspwa."""

import argparse
import tomllib

from measuring import HERE, best_of, run_peer

import ot_slope

STUDY = HERE.parents[1] / "studies/braced-wall-shortcut.toml"
SAMPLES = 40_000
# Changes to the model, and the Pf in bending that a run must give.
PROBLEMS = {
    "default springs": ({}, (0.012, 0.022)),
    "both sides": ({"springs": "both-sides"}, (0, 0.05)),
    "both sides and three checks": (
        {"springs": "both-sides", "checks": ["embedment", "heave", "piping"]},
        (0, 0.05),
    ),
}


def seconds_of(changes, expected):
    tables = tomllib.loads(STUDY.read_text(encoding="utf-8"))
    tables["model"] |= changes
    tables["analysis"] = {"methods": ["mc"], "samples": SAMPLES}
    timing = best_of(3, run=lambda: ot_slope.Study.from_dict(tables).run())["run"]
    pf = timing.value.to_dict()["limit_states"]["bending"]["methods"]["mc"]["pf"]
    assert expected[0] < pf < expected[1], pf
    return timing.cpu / SAMPLES / len(tables["model"]["stages"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", action="store_true", help="also install and time the peer")
    options = parser.parse_args()
    ours = {name: seconds_of(*problem) for name, problem in PROBLEMS.items()}
    theirs = options.peers and run_peer("lythosspwa_wall", "lythosspwa==0.1.1")["seconds"]
    if theirs:
        print(f"lythosspwa: {1e6 * theirs:.0f} µs per stage")
    for name, seconds in ours.items():
        ratio = f", {theirs / seconds:.0f} times as fast" if theirs else ""
        print(f"ot-slope, {name}: {1e6 * seconds:.1f} µs per stage and sample{ratio}")


if __name__ == "__main__":
    main()
