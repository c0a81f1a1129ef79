import numpy as np
import pytest
import shapely
from support.sections import hard_section, section_of, slope, soil

HOOK = [[25, -8], [50, -8], [50, 6], [30, 6], [30, 3], [46, 3], [46, -4], [25, -4]]
SECTIONS = [hard_section(seed)[0] for seed in range(8)]
SECTIONS.append(slope(layers=[soil(), soil("hook", polygon=HOOK)]))


@pytest.mark.parametrize("model", SECTIONS)
def test_a_point_belongs_to_the_last_layer_that_holds_it(model):
    ground = np.transpose(model["ground"])
    x, share = np.random.default_rng(0).uniform([ground[0, 0], 0], [ground[0, -1], 1], (3000, 2)).T
    y = model["base"] + share * (np.interp(x, *ground) - model["base"])
    expected = np.zeros(len(x), dtype=int)
    for number, layer in enumerate(model["layers"]):
        if "top" in layer:
            expected[y < np.interp(x, *np.transpose(layer["top"]))] = number
        elif "polygon" in layer:
            expected[shapely.contains_xy(shapely.Polygon(layer["polygon"]), x, y)] = number
    section = section_of(model)
    for strata, way in ((section.strata, 1), (section.mirror.strata, -1)):
        np.testing.assert_array_equal(np.take(strata.layers, strata.band_at(way * x, y)), expected)
