"""Results that several tests read, so that no study runs twice. Readers must not change them."""

from functools import cache

import ot_slope


@cache
def result_of(study):
    """Of a bundled study, by name."""
    return ot_slope.load(study).run()
