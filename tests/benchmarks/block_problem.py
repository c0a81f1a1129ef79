"""The first case of the study `rigid-block`, for code that does not use ot_slope."""

import math

import numpy as np

WEIGHT, DIP, LENGTH = 460.0, 46.8, 10.96
COHESION, FRICTION = (10.0, 0.5), (39.0, 2.0)  # mean and sd of two normals
NORMAL_FORCE = WEIGHT * math.cos(math.radians(DIP))
LOAD = WEIGHT * math.sin(math.radians(DIP))
EXACT_PF = 0.05465  # by quadrature


def margin(cohesion, friction):
    return cohesion * LENGTH + NORMAL_FORCE * np.tan(np.radians(friction)) - LOAD


def rate(samples, timing):
    """Samples per processor second, for a task that returned a Pf which must be right."""
    if abs(timing.value - EXACT_PF) > 5 * math.sqrt(EXACT_PF / samples):
        raise RuntimeError(f"Pf is {timing.value}, not {EXACT_PF}: this is another problem")
    return samples / timing.cpu
