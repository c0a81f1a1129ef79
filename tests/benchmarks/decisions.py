"""What updating costs beside plain Monte Carlo, and a slope's design beside one run."""

from functools import partial

from measuring import best_of

import ot_slope

_SLIP = {"name": "slip", "outcome": "failed", "set": {"weight": 600}}
# Each study's changes, for updating and for Monte Carlo alike.
UPDATED = {
    "rigid-block": {"observations": [_SLIP], "analysis.samples": 100_000},
    "dyke-after-flood": {"fragility": None, "analysis.samples": 100_000},
    "monitored-wall": {"analysis.samples": 20_000},
    "slipped-cutting": {"design": None, "analysis.samples": 100_000},
}


def run(study, changes):
    result = ot_slope.load(study, changes).run()
    assert result.ok and result.pf is not None
    return result.to_dict()


def main():
    for study, changes in UPDATED.items():
        plain = changes | {"observations": [], "analysis.methods": ["mc"]}
        timings = best_of(
            3,
            updating=partial(run, study, changes | {"analysis.methods": []}),
            plain=partial(run, study, plain),
        )
        own, theirs = timings["updating"].cpu, timings["plain"].cpu
        print(f"{study}: updating {own:.3f} s, {own / theirs:.1f} Monte Carlo runs")
        assert own <= 10 * theirs
    before = {"observations": [], "analysis.samples": 100_000}
    timings = best_of(
        3,
        design=partial(run, "slipped-cutting", before),
        once=partial(run, "slipped-cutting", before | {"design": None}),
    )
    ratio = timings["design"].cpu / timings["once"].cpu
    print(f"the angle for a whole-slope β: {timings['design'].cpu:.2f} s, {ratio:.1f} runs")
    assert ratio <= 12


if __name__ == "__main__":
    main()
