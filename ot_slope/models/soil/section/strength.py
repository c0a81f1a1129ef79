"""The laws of shear strength. Stresses are in kPa: σ′ on the base, and σv′ vertical.

The methods of slices know a strength only as a line, τ = c + σ′ tan φ, for each base. A curved
envelope is therefore its tangent at the base's σ′, renewed until σ′ settles. It is given from its
apex, by a parameter t that is zero there.
"""

import math
from dataclasses import dataclass

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.dual import Value

STRAIGHT, SHANSEP, ANISOTROPIC, POWER, HOEK_BROWN = range(5)
TERMS = 5  # of a law, at most
_TINY = 1e-9
_CUSP = 0.1  # kPa


@dataclass(frozen=True)
class Law:
    number: int
    required: tuple[str, ...]
    optional: tuple[str, ...]
    terms: tuple[tuple[str, float], ...] = ()  # its formula's arguments: each key and its default

    @property
    def is_curved(self) -> bool:
        return self.number in (POWER, HOEK_BROWN)


LAWS = {
    "mohr-coulomb": Law(STRAIGHT, ("cohesion", "friction"), ("cohesion_gradient",)),
    "undrained": Law(STRAIGHT, ("su",), ("su_gradient",)),
    "shansep": Law(
        SHANSEP,
        ("su_ratio",),
        ("exponent", "ocr", "pop", "su_min"),
        (("su_ratio", 0), ("exponent", 0.8), ("ocr", 1), ("pop", 0), ("su_min", 0)),
    ),
    "power": Law(
        POWER,
        ("coefficient", "exponent"),
        ("offset", "cohesion"),
        (("coefficient", 0), ("exponent", 0), ("offset", 0)),
    ),
    "hoek-brown": Law(
        HOEK_BROWN,
        ("ucs", "gsi", "mi"),
        ("disturbance",),
        (("ucs", 0), ("gsi", 0), ("mi", 0), ("disturbance", 0)),
    ),
    "anisotropic": Law(
        ANISOTROPIC,
        ("cohesion", "friction", "bedding"),
        ("cohesion_gradient",),
        tuple((f"bedding.{key}", 0) for key in ("dip", "within", "beyond", "cohesion", "friction")),
    ),
}


@compilable
def cohesion_at(depth: Value, cohesion: Value, gradient: Value) -> Value:
    """c [kPa] at that depth [m] below the layer's top."""
    return cohesion + gradient * depth


@compilable
def shear_strength(effective_normal: Value, cohesion: Value, tan_friction: Value) -> Value:
    """Mohr and Coulomb's, for stresses [kPa] or for the forces on a base [kN/m]."""
    return cohesion + effective_normal * tan_friction


@compilable
def at_least(x: Value, least: Value) -> Value:
    return x if x.real >= least.real else least


@compilable
def raised(x: Value, exponent: Value) -> Value:
    """x to a power near 0 to 1: good to 1e-9 for x from 1e-4 to 1e4, and to 1e-4 out to 1e±9.

    The library's function takes one number at a time, and four times as long as these series.
    """
    root = np.sqrt(np.sqrt(np.sqrt(np.sqrt(x))))
    t = (root - 1) / (root + 1)
    s = t * t
    tail = 1 / 9 + s * (1 / 11 + s * (1 / 13 + s * (1 / 15 + s * (1 / 17))))
    y = 0.5 * exponent * t * (1 + s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s * tail))))  # ln/64
    tail = 1 / 24 + y * (1 / 120 + y * (1 / 720 + y * (1 / 5040 + y * (1 / 40320))))
    found = 1 + y * (1 + y * (1 / 2 + y * (1 / 6 + y * tail)))
    for _ in range(6):
        found *= found
    return found


@compilable
def shansep(vertical: Value, ratio: Value, exponent: Value, ocr: Value, pop: Value) -> Value:
    """su = ratio·σv′·OCR^exponent, with OCR = ocr + pop/σv′."""
    stress = at_least(vertical, _TINY)
    # With pop, su rises from σv′ = 0 infinitely fast, which a search for the least β would find.
    damping = min(stress.real / _CUSP, 1.0) if pop.real > 0 else 1.0
    stress = stress.real + damping * (stress - stress.real)  # its derivative alone
    return ratio * stress * raised(at_least(ocr + pop / stress, _TINY), exponent)


@compilable
def bedding_share(slope: Value, dip: Value, within: Value, beyond: Value) -> Value:
    """Of the bedding's strength, on a base that rises by `slope` along x. Angles are in degrees."""
    turned = math.atan(slope.real) + (slope - slope.real) / (1 + slope.real * slope.real)
    apart = turned * (180 / math.pi) - dip
    apart -= 180 * math.floor(apart.real / 180 + 0.5)
    apart = apart if apart.real >= 0 else -apart
    if apart.real <= within.real:
        return 1.0
    return (beyond - apart) / (beyond - within) if apart.real < beyond.real else 0.0


@compilable
def curve_of(
    law: int, first: Value, second: Value, third: Value, fourth: Value
) -> tuple[Value, ...]:
    """From a curved law's terms: σ′ at its apex, about what t is for each kPa beyond that, and
    the three constants that `point_on` takes."""
    if law == POWER:
        return -third, 1 + 0 * third, at_least(first, 0.0), second, 0 * third
    ucs, gsi, disturbance = at_least(first, _TINY), second, fourth
    mb = at_least(third, _TINY) * np.exp((gsi - 100) / (28 - 14 * disturbance))
    s = np.exp((gsi - 100) / (9 - 3 * disturbance))
    a = 0.5 + (np.exp(gsi * (-1 / 15)) - math.exp(-20 / 3)) * (1 / 6)
    return -s * ucs / mb, mb / (2.3 * ucs), ucs, a, mb


@compilable
def point_on(law: int, t: Value, size: Value, exponent: Value, mb: Value) -> tuple[Value, ...]:
    """σ′ and τ beyond the apex's, the tangent's slope, and d ln σ′/d ln t.

    For Hoek and Brown's criterion t = mb·σ₃/ucs + s, and these are Balmer's relations.
    """
    rise = size * raised(t, exponent)
    slope = exponent * rise / t
    if law == POWER:
        return t, rise, slope, 1 + 0 * t
    k = 1 + slope * (mb / size)
    root, share = np.sqrt(k), 1 / (k + 1)
    minor, rest = t * (size / mb), rise * share
    stretch = (minor + rest * (exponent + (1 - exponent) * (k - 1) * share)) / (minor + rest)
    return minor + rest, rest * root, 0.5 * (k - 1) / root, stretch


def curved_strength(law: int, stress: float, terms: list[float]) -> float:
    """τ beyond the apex's at one σ′, outside compiled code."""
    apex, per_stress, *constants = curve_of(law, *[*terms, 0.0][:4])
    wanted = max(stress - apex, _TINY)
    t = per_stress * wanted
    for _ in range(4):
        reach, shear, _, stretch = point_on(law, t, *constants)
        t *= (wanted / reach) ** (1 / stretch)
    return float(shear)
