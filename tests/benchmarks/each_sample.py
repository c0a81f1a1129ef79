"""A sample of Cho's slope with its own search, against one search by pyslope."""

import argparse

from measuring import best_of
from slices import PEERS

import ot_slope

SAMPLES = 5000
CLAY = {"dist": "lognormal", "mean": 23, "cov": 0.3, "scale_of_fluctuation": [40, 4]}
MODEL = {
    "type": "slope",
    "ground": [[0, 5], [10, 5], [20, 10], [30, 10]],
    "base": 0,
    "method": "bishop",
    "layers": [{"name": "clay", "unit_weight": 20, "cohesion": CLAY, "friction": 0}],
    "surfaces": [{"name": "slip", "search": "circle", "each_sample": True}],
}


def pf():
    analysis = {"methods": ["mc"], "samples": SAMPLES}
    result = ot_slope.Study.from_dict({"model": MODEL, "analysis": analysis}).run().to_dict()
    return result["limit_states"]["slip"]["methods"]["mc"]["pf"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", action="store_true", help="also install and time pyslope")
    peer = PEERS["pyslope"]()["Bishop search"] if parser.parse_args().peers else None
    timing = best_of(2, run=pf)["run"]
    assert 0.063 < timing.value < 0.102, timing.value  # Cho gives 0.079
    seconds = timing.cpu / SAMPLES
    print(f"a sample with its own search {1000 * seconds:8.3f} ms   Pf {timing.value:.4f}")
    if peer:
        ratio = peer["seconds"] / seconds
        print(f"one search by pyslope        {1000 * peer['seconds']:8.0f} ms   {ratio:.0f}×")
        assert ratio >= 10_000


if __name__ == "__main__":
    main()
