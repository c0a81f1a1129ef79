import numpy as np
import pytest
from pytest import approx
from scipy import special
from support.events import block_state
from support.formulas import solved

from ot_slope import LatinHypercube, MonteCarlo
from ot_slope.methods.sampling.latin_hypercube import Hypercubes


@pytest.mark.parametrize("samples", [1, 19, 201, 4099])
def test_exactly_the_samples_asked_for_fill_each_stratum_once(samples):
    cubes = Hypercubes(samples, 3, seed=0)
    drawn = [cubes.draw(number) for number in range(len(cubes))]
    assert sum(map(len, drawn)) == samples
    for u in drawn:
        strata = np.sort(np.floor(special.ndtr(u) * len(u)), axis=0)
        assert (np.arange(len(u)) == strata.T).all()


def test_it_gives_what_monte_carlo_does_with_less_scatter():
    latin, crude = (solved(method, block_state().event) for method in (LatinHypercube, MonteCarlo))
    assert latin.pf == approx(0.05465, abs=0.001)  # by quadrature
    assert np.ptp(latin.pf_interval) < 0.75 * np.ptp(crude.pf_interval)
    assert (latin.fs_mean, latin.fs_sd) == approx((crude.fs_mean, crude.fs_sd), abs=1e-3)
    assert latin.importance == approx(crude.importance, abs=0.01)
    checkpoints, failures = latin.trace["history"]
    assert failures == np.cumsum(latin.trace["failed"])[checkpoints - 1].tolist()
