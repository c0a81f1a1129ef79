"""ACADS 1(a), as ot-slope and the peers are all given it."""

GROUND, BASE = [[20, 25], [30, 25], [50, 35], [70, 35]], 20
COHESION, FRICTION, UNIT_WEIGHT = (3.0, 0.6), (19.6, 2.0), (20.0, 1.0)  # mean and sd
CENTRE, RADIUS = [31.0, 52.0], 27.2  # near the critical circle
SLICES = 50


def search(timing):
    """From a timing whose value is the least factor of safety."""
    return {"seconds": timing.cpu, "factor": float(timing.value)}


def sampling(samples, timing):
    """Seconds per sample, from a timing whose value is the mean factor of safety."""
    return {"seconds": timing.cpu / samples, "factor": float(timing.value)}
