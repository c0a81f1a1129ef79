"""Curved envelopes beside Mohr-Coulomb; seepage and drawdown, with --peers beside xslope."""

import sys
import tracemalloc
from functools import partial

import water_problems as own
from measuring import best_of, run_peer

from ot_slope import Study

SAMPLES = 200_000


def scattered(mean):
    return {"dist": "lognormal", "mean": mean, "cov": 0.15}


LAWS = {
    "mohr-coulomb": {"cohesion": scattered(3), "friction": scattered(24)},
    "power": {"coefficient": scattered(1.3), "exponent": scattered(0.75) | {"cov": 0.03}},
    "hoek-brown": {"ucs": scattered(30_000), "gsi": scattered(6), "mi": 2},
}


def sampled(model, samples=SAMPLES):
    analysis = {"methods": ["mc"], "samples": samples}
    study = Study.from_dict({"model": {"type": "slope"} | model, "analysis": analysis})
    result = study.run()
    assert result.ok
    return study, result


def envelopes(method):
    section = {"method": method, "ground": [[0, 0], [20, 0], [40, 10], [70, 10]], "base": -10}
    section["surfaces"] = [{"name": "circle", "centre": [20, 28], "radius": 28}]
    layers = {
        law: [{"name": "soil", "unit_weight": 20, "strength": law} | LAWS[law]] for law in LAWS
    }
    times = best_of(5, **{law: partial(sampled, section | {"layers": layers[law]}) for law in LAWS})
    ratios = {law: timing.cpu / times["mohr-coulomb"].cpu for law, timing in times.items()}
    for law, timing in times.items():
        print(f"{method}, {law}: {1e6 * timing.cpu / SAMPLES:.2f} µs, {ratios[law]:.1f} times")
    return max(ratios.values()) <= 4


def dam(size, pool=own.POOL, tail=0):
    heads = [
        {"name": "pool", "between": [0, own.DAM[1][0]], "level": pool},
        {"name": "tail", "between": [own.DAM[2][0], own.DAM[3][0]], "level": tail},
    ]
    soil = {"unit_weight": 15.7, "cohesion": 4.8, "friction": 30, "permeability": own.PERMEABILITY}
    return {
        "ground": own.DAM,
        "base": 0,
        "method": "bishop",
        "seepage": {"heads": heads, "mesh_size": size},
        "layers": [{"name": "soil", **soil}],
        "surfaces": [{"name": "circle", "centre": [71.9, 24.2], "radius": 24.19}],
    }


def seepage(size):
    """A solve from nothing, without the meshing."""
    study, result = sampled(dam(size))
    field = study._base.model.seepage
    assert abs(result.to_dict()["details"]["seepage"]["flow"] / own.FLOW - 1) < 0.02
    solve = partial(field.flow.solve, field.at_means.inputs)
    seconds = best_of(3, solve=solve)["solve"].cpu
    tracemalloc.start()
    solve()
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    print(f"seepage on {len(field.flow.nodes):,} nodes: {seconds:.3f} s, {peak:.0f} MiB")
    return seconds


def solves(**levels):
    study, result = sampled(dam(0.7, **levels), 100_000)
    field, error = study._base.model.seepage, result.to_dict()["details"]["seepage"]
    print(f"{list(levels)} random: {field.solves} solves, error {error['interpolation_error']:.1e}")
    return field.solves <= 200


def drawdown(method):
    before, after = ([[0, y], [own.BANK[-1][0], y]] for y in own.LEVELS)
    soil = {"unit_weight": own.UNIT_WEIGHT, "cohesion": 0, "friction": scattered(own.FRICTION)}
    soil |= {"undrained_intercept": scattered(own.INTERCEPT), "undrained_angle": own.ANGLE}
    model = {
        "method": method,
        "ground": own.BANK,
        "base": own.BASE,
        "water": {"table": before, "unit_weight": 9.8023},
        "drawdown": {"table": after},
        "layers": [{"name": "fill", **soil}],
        "surfaces": [{"name": "circle", "centre": own.CENTRE, "radius": own.RADIUS}],
    }
    timing = best_of(3, run=partial(sampled, model))["run"]
    assert abs(timing.value[1].summary["factor_of_safety"] - own.FACTORS[method]) < 0.012
    print(f"a drawdown sample by {method}: {1e6 * timing.cpu / SAMPLES:.2f} µs")
    return timing.cpu / SAMPLES


def main():
    pool = {"dist": "gumbel", "mean": 11, "sd": 0.6}
    met = [envelopes(method) for method in own.FACTORS]
    met += [solves(pool=pool), solves(pool=pool, tail={"mean": 1.5, "sd": 0.4})]
    ours = {"seepage": seepage(0.47)} | {method: drawdown(method) for method in own.FACTORS}
    seepage(0.145)
    peer = run_peer("xslope_water", "xslope[fem]==1.1.1") if "--peers" in sys.argv else {}
    for name, found in peer.items():
        ratio = found["seconds"] / ours[name]
        print(f"xslope, {name}: {found}, {ratio:,.1f} times ours")
        met.append(ratio >= (3 if name == "seepage" else 5000))
    assert all(met)


if __name__ == "__main__":
    main()
