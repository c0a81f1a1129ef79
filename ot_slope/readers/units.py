"""The unit that a data file gives a column, against the one that an input needs."""

import math
import re
import unicodedata
from collections.abc import Collection

_GRAVITY = 9.80665
_POUND, _FOOT = 4.4482216e-3, 0.3048  # kN, m
_TOLERANCE = 0.025  # lets gravity be 10
# For each of our units, the size in it of the units that data files use.
_SIZES: dict[str, dict[str, float]] = {
    "kPa": {
        "kpa kn/m2": 1, "pa n/m2": 1e-3, "mpa mn/m2 n/mm2": 1e3, "gpa kn/mm2": 1e6, "bar": 100,
        "t/m2 tf/m2": _GRAVITY, "kg/cm2 kgf/cm2": 10 * _GRAVITY, "psi": 144 * _POUND / _FOOT**2,
        "psf": _POUND / _FOOT**2, "ksf": 1e3 * _POUND / _FOOT**2,
        "tsf": 2e3 * _POUND / _FOOT**2,
    },
    "kN/m³": {
        "kn/m3 kpa/m": 1, "n/m3": 1e-3, "mn/m3": 1e3, "kg/m3 kgf/m3": _GRAVITY / 1e3,
        "t/m3 tf/m3 mg/m3 g/cm3 gf/cm3": _GRAVITY, "pcf": _POUND / _FOOT**3,
    },
    "m/s": {"m/s": 1, "cm/s": 0.01, "m/d m/day": 1 / 86400},
    "kN/m": {"kn/m": 1, "mn/m": 1e3, "t/m tf/m": _GRAVITY},
    "kN": {"kn": 1, "mn": 1e3, "tf": _GRAVITY},
    "m": {"m metres meters": 1, "cm": 0.01, "mm": 1e-3, "km": 1e3, "ft feet foot": _FOOT,
 "in inch inches": _FOOT / 12, "yd": 3 * _FOOT, "dm": 0.1},
    "°": {
        "° 度 deg degree degrees degré degrés degre degres grad grado grados": 1, "gon": 0.9,
        "rad radian radians": 180 / math.pi,
    },
    "": {"- g": 1, "%": 0.01, "gal cm/s2": 0.01 / _GRAVITY, "m/s2": 1 / _GRAVITY},
}  # fmt: skip
_KNOWN = {
    spelling: (ours, float(size))
    for ours, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}


def size_of(unit: str) -> tuple[str, float] | None:
    """Our unit of the same kind, and how many of it make `unit`; None if it is not known."""
    return _KNOWN.get(re.sub(r"[\s^.]", "", unicodedata.normalize("NFKC", unit).casefold()))


def check_unit(
    place: str, found: str, needed: str, scale: float | None, noted: Collection[str] = ()
) -> list[str]:
    """Warnings about the values at `place`, in the unit `found` times `scale`, taken as `needed`.

    ValueError if that is wrong for certain. An input with no unit may be a formula's, in any.
    Values with no unit of their own have any of the right kind that is `noted` above the header.
    """
    if noted and not found:
        kind, place = (size_of(needed) or [None])[0], f"{place}, by a note in the file"
        fitting = [unit for unit in noted if (size_of(unit) or [""])[0] == kind]
        causes, wrong = [], []
        for unit in fitting:
            try:
                causes += check_unit(place, unit, needed, scale)
            except ValueError as error:
                wrong.append(str(error))
        # A note may be of other columns, so another note or a stated scale overrules it.
        if wrong and len(wrong) == len(fitting) and scale is None:
            raise ValueError(f"{wrong[0]}, or `scale = 1` if the note is not of them")
        return causes + wrong
    ours, size = size_of(found) or (None, 1.0)
    wanted, cause = size_of(needed), f"{place}: its values are in {found}"
    if not needed:
        unscaled = ours == "" and size != 1 and scale is None
        return [f"{cause}, and are used unchanged; {_advice(size)}"] if unscaled else []
    if found in ("", "-", needed):
        return []
    if ours is None or not wanted:
        return [] if scale else [f"{place}: its values are marked {found!r}, and taken as {needed}"]
    if (ours, wanted[0]) == ("kN", "kN/m"):  # only the user knows the spacing
        return [] if scale else [f"{cause}, and are taken as {needed}"]
    if ours != wanted[0]:
        raise ValueError(f"{cause}, and this input is in {needed}")
    factor = size / wanted[1]
    if factor != 1 and not math.isclose(scale or 1, factor, rel_tol=_TOLERANCE):
        raise ValueError(f"{cause}, and this input is in {needed}; {_advice(factor)}")
    return []


def _advice(factor: float) -> str:
    return f"`scale = {factor:.7g}` converts them"
