"""The whole slope's β against a full search in every sample, and its time against pyslope's."""

import argparse
import tomllib
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from measuring import HERE, best_of, run_peer
from scipy import stats

import ot_slope
from ot_slope.methods.result import index_of
from ot_slope.models.soil.search.critical import search
from ot_slope.models.soil.search.objectives import Factors

TWO_CLAYS = HERE.parent / "models/soil/search/whole_slope/studies/two-clays.toml"
FAILURES = 100  # that the brute force must see for its β to be compared
STOPS_AT, MAX_SAMPLES = 500, 6_000  # so that its own scatter in β stays under 0.04


def lognormal(mean, cov):
    return {"dist": "lognormal", "mean": mean, "cov": cov}


def layered_slope(seed, strength=1.0):
    """Two or three layers, drained or not, with perhaps water, a load and a correlation."""
    rng = np.random.default_rng(seed)
    between, height = rng.uniform, rng.uniform(6, 16)
    run = height * between(1.3, 3)
    left, right, way = -2.5 * height, run + 3 * height, rng.choice([-1, 1])

    def line(*points):
        return [[way * x, y] for x, y in points][::way]

    def soil(name):
        if rng.random() < 0.4:
            cohesion, friction = between(3, 5) * height, 0
        else:
            cohesion = between(0.2, 1) * height
            friction = {
                "mean": np.degrees(np.arctan(strength * between(0.4, 0.65))),
                "cov": between(0.05, 0.15),
            }
        return {
            "name": name,
            "unit_weight": {"mean": between(17, 21), "cov": 0.04},
            "cohesion": lognormal(strength * cohesion, between(0.15, 0.4)),
            "friction": friction,
        }

    layers = [soil("upper")]
    for number, level in enumerate(sorted(between(-0.4, 0.6, rng.integers(1, 3)))[::-1]):
        top = line((left, level * height), (right, level * height + between(-1, 2)))
        layers.append(soil(f"lower{number}") | {"top": top})
    model = {
        "type": "slope",
        "method": "bishop",
        "slices": 30,
        "ground": line((left, 0), (0, 0), (run, height), (right, height)),
        "base": -between(0.5, 1) * height,
        "layers": layers,
    }
    if rng.random() < 0.4:
        table = line((left, -2), (0, -2), (run, 0.3 * height), (right, 0.4 * height))
        model["water"] = {"table": table, "offset": {"mean": 0, "sd": 0.8}}
    if rng.random() < 0.3:
        span = sorted([way * (run + 1), way * (run + 9)])
        model["loads"] = [{"name": "road", "between": span, "pressure": lognormal(20, 0.3)}]
    correlated = bool(layers[0]["friction"]) and rng.random() < 0.5
    pair = {"between": ["upper.cohesion", "upper.friction"], "rho": -0.4}
    return {"model": model, "correlation": [pair] * correlated, "analysis": {"methods": ["form"]}}


def against_brute_force(seed):
    """Strengths are scaled to a factor of safety of 1.15 to 1.45, so that enough samples fail."""
    tables = layered_slope(seed) | {"analysis": {"methods": []}}
    factor = ot_slope.Study.from_dict(tables).run().summary["factor_of_safety"]
    study = ot_slope.Study.from_dict(layered_slope(seed, (1.15 + 0.05 * (seed % 7)) / factor))
    state = study.run().to_dict()["limit_states"]["critical"]
    model, rng = study._base.model, np.random.default_rng(1000 + seed)
    method, joint, failures, samples = model.slip_kernels["critical"].method, model.joint, 0, 0
    while failures < STOPS_AT and samples < MAX_SAMPLES:
        values = joint.by_name(joint.to_physical(rng.standard_normal((1, joint.dimension))))
        found = search(
            model.section, model.surfaces["critical"], Factors(method, model.inputs, values)
        )
        failures, samples = failures + (found[0].value < 1), samples + 1
    return state["whole_slope"], state["methods"]["form"].get("beta"), failures, samples


def accuracy(count):
    with ProcessPoolExecutor() as pool:
        found = pool.map(against_brute_force, range(count))
        errors, overlaps = [], 0
        for seed, (whole, form, failures, samples) in enumerate(found):
            low, high = stats.binomtest(failures, samples).proportion_ci()
            overlaps += low <= whole["pf_interval"][1] and whole["pf_interval"][0] <= high
            beta = index_of(failures / samples)
            errors += [whole["beta"] - beta] * (failures >= FAILURES)
            print(
                f"  seed {seed}: β {whole['beta']:.3f}; brute force {beta:.3f}, {failures} of "
                f"{samples}; FORM on the critical circle {form or np.nan:.2f}",
                flush=True,
            )
    print(f"{len(errors)} with {FAILURES} failures: mean error {np.mean(errors):+.3f}", end=", ")
    print(f"worst {np.abs(errors).max():.3f}; {overlaps} of {count} intervals overlap")
    assert np.abs(errors).max() <= 0.1 and overlaps >= 0.9 * count


def two_clays(kind, method):
    tables = tomllib.loads(TWO_CLAYS.read_text(encoding="utf-8"))
    tables["model"] |= {"method": method, "surfaces": [{"name": "slip", "search": kind}]}
    return ot_slope.Study.from_dict(tables).run().summary


def speed():
    peer = run_peer("pyslope_acads", "pyslope==1.4.0")["Bishop search"]["seconds"]
    for kind, method, allowed in (("circle", "bishop", 0.5), ("polyline", "spencer", 5)):
        timing = best_of(3, run=partial(two_clays, kind, method))["run"]
        beta, ends = timing.value["beta"], map(index_of, timing.value["pf_interval"])
        half = max(abs(end - beta) for end in ends)
        print(f"{kind}: β {beta:.3f} ± {half:.3f} in {timing.cpu:.2f} s", end=", ")
        print(f"{timing.cpu / peer:.2f} of one pyslope search ({peer:.2f} s)")
        assert half <= 0.05 and timing.cpu < allowed * peer


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--slopes", type=int, default=0, help="how many to check by brute force")
    slopes = parser.parse_args().slopes
    accuracy(slopes) if slopes else speed()


if __name__ == "__main__":
    main()
