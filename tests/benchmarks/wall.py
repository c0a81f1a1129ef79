"""Time per stage and sample on a wall with two struts, against lythosspwa."""

import argparse
import tomllib

from measuring import HERE, best_of, run_peer

import ot_slope

STUDY = HERE.parents[1] / "studies/braced-wall-shortcut.toml"
SAMPLES = 10_000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", action="store_true", help="also install and time the peer")
    options = parser.parse_args()
    tables = tomllib.loads(STUDY.read_text(encoding="utf-8"))
    tables["analysis"] = {"methods": ["mc"], "samples": SAMPLES}
    timing = best_of(5, run=lambda: ot_slope.Study.from_dict(tables).run())["run"]
    pf = timing.value.to_dict()["limit_states"]["bending"]["methods"]["mc"]["pf"]
    assert abs(pf - 0.0167) < 0.005, pf
    ours = timing.cpu / SAMPLES / len(tables["model"]["stages"])
    print(f"ot-slope    {1e6 * ours:8.1f} µs per stage and sample")
    if options.peers:
        theirs = run_peer("lythosspwa_wall", "lythosspwa==0.1.1")["seconds"]
        print(f"lythosspwa  {1e6 * theirs:8.1f} µs per stage, {theirs / ours:.0f} times as long")


if __name__ == "__main__":
    main()
