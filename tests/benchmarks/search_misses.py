"""How far the default search ends above one with fifty times the effort, on hard sections."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from hard_sections import hard_section

import ot_slope
from ot_slope.models.soil.search.critical import search
from ot_slope.models.soil.search.objectives import Factors, WithRough

EFFORT = 105  # with which a search tries at least fifty times as many surfaces
# Each kind's method of slices, and the excess that 99 % of searches must keep within.
KINDS = {"circle": ("bishop", 0.01), "polyline": ("spencer", 0.02)}
NEVER = 0.05


class Counted(Factors):
    surfaces = 0  # by all copies

    def __call__(self, section, surfaces):
        Counted.surfaces += len(surfaces)
        return super().__call__(section, surfaces)

    def penalised(self, section, surfaces):
        Counted.surfaces += len(surfaces)
        return super().penalised(section, surfaces)


def searched(kind, efforts, seed):
    """For each effort: the minimum factor of safety, the surfaces tried, and the seconds taken."""
    surfaces = [{"name": "slip", "search": kind, "method": KINDS[kind][0]}]
    study = ot_slope.Study.from_dict({"model": hard_section(seed)[0] | {"surfaces": surfaces}})
    model, found = study._base.model, []
    for effort in efforts:
        method = model.slip_kernels["slip"].method
        factors = WithRough(*(Counted(each, model.inputs, {}) for each in (method, method.rough)))
        Counted.surfaces, start = 0, time.process_time()
        lowest = search(model.section, model.surfaces["slip"], factors, effort)[0].value
        found.append((lowest, Counted.surfaces, time.process_time() - start))
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=list(KINDS))
    parser.add_argument("--sections", type=int, default=300)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.sections)
    for kind in options.kinds:
        with ProcessPoolExecutor() as pool:
            found = np.array(list(pool.map(partial(searched, kind, (1, EFFORT)), seeds)))
        (factor, tried, seconds), (reference, more, _) = found.transpose(1, 2, 0)
        excess, allowed = factor / reference - 1, KINDS[kind][1]
        for i in np.flatnonzero(excess > allowed):
            print(
                f"  seed {seeds[i]}: {factor[i]:.4f} for {reference[i]:.4f}",
                *hard_section(seeds[i])[1],
            )
        within, times = np.mean(excess <= allowed), np.median(more / tried)
        print(f"{kind}: {within:.1%} within {allowed:.0%}", end=", ")
        print(f"mean {excess.mean():.2%}, worst {excess.max():.2%}")
        print(f"  median {np.median(tried):,.0f} surfaces in {1000 * np.median(seconds):.0f} ms")
        print(f"  the reference tried {times:.0f} times as many")
        assert times >= 50 and within >= 0.99 and excess.max() <= NEVER


if __name__ == "__main__":
    main()
