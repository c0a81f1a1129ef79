"""Kitaura's equations slice by slice in plain Python, on a stand-in for his lost section."""

import math
from itertools import pairwise

from scipy import integrate, stats

GROUND = [[-10, 0], [0, 0], [6, 4], [25, 4]]
CENTRE, RADIUS = [2.5, 6.5], 7
# Each property's mean and standard deviation.
FILL = {
    "cohesion": (11.77, 3.531),
    "unit_weight": (17.65, 0.8825),
    "friction": (25, 2.5),
    "excess_pore_ratio": (0, 0),
}
GUMBEL = {"dist": "gumbel", "mean": 0.34, "cov": 0.21}


def layer(name="fill", **properties):
    moments = FILL | properties
    return {"name": name} | {key: {"mean": m, "sd": sd} for key, (m, sd) in moments.items()}


def tables(methods=("fragility",), samples=20_000, **inputs):
    model = {
        "type": "embankment",
        "ground": GROUND,
        "base": -5,
        "slices": 10,
        "seismic": GUMBEL,
        "layers": [layer()],
        "surfaces": [{"name": "toe", "centre": CENTRE, "radius": RADIUS}],
    }
    return {"model": model | inputs, "analysis": {"methods": list(methods), "samples": samples}}


def gumbel(mean=0.34, sd=0.34 * 0.21):
    scale = sd * math.sqrt(6) / math.pi
    return stats.gumbel_r(mean - 0.5772156649015329 * scale, scale)


def slices(count):
    """Each slice's width, the heights of its floor and top, and its chord's length and angle."""

    def arc(x):
        return CENTRE[1] - math.sqrt(RADIUS**2 - (x - CENTRE[0]) ** 2)

    start = CENTRE[0] - math.sqrt(RADIUS**2 - CENTRE[1] ** 2)
    end = CENTRE[0] + math.sqrt(RADIUS**2 - (CENTRE[1] - 4) ** 2)
    for left, right in pairwise(start + (end - start) * i / count for i in range(count + 1)):
        middle, width, rise = (left + right) / 2, right - left, arc(right) - arc(left)
        top = min(max(middle * 4 / 6, 0), 4)
        yield width, arc(middle), top, math.hypot(width, rise), math.atan2(rise, width)


def moments(k, count=10, independent=True, **properties):
    """His (11) to (14): the means of R and S, then their variances.

    Unless `independent`, the slices are summed before squaring.
    """
    (c, sd_c), (gamma, sd_gamma), (phi, sd_phi), (u, sd_u) = (FILL | properties).values()
    tan = math.tan(math.radians(phi))
    sd_tan = math.radians(sd_phi) * (1 + tan**2)
    product = gamma * (1 - u) * tan
    square = (gamma**2 + sd_gamma**2) * ((1 - u) ** 2 + sd_u**2) * (tan**2 + sd_tan**2)
    lengths, normals, shears = [], [], []
    for width, floor, top, length, alpha in slices(count):
        lengths.append(length)
        normals.append(width * (top - floor) * (math.cos(alpha) - k * math.sin(alpha)))
        shears.append(width * (top - floor) * (math.sin(alpha) + k * math.cos(alpha)))

    def squared(terms):
        return sum(term**2 for term in terms) if independent else sum(terms) ** 2

    return (
        c * sum(lengths) + product * sum(normals),
        gamma * sum(shears),
        sd_c**2 * squared(lengths) + (square - product**2) * squared(normals),
        sd_gamma**2 * squared(shears),
    )


def fragility(k, **options):
    """His (15)."""
    resistance, load, *variances = moments(k, **options)
    return math.erfc((resistance - load) / math.sqrt(2 * sum(variances))) / 2


def over_hazard(hazard, points=(), **options):
    ends = hazard.ppf(1e-12), hazard.isf(1e-12)
    return integrate.quad(
        lambda k: fragility(k, **options) * hazard.pdf(k), *ends, points=points or None
    )[0]
