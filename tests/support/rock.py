"""Rock slopes for tests, and vectors worked out without the package."""

import numpy as np

from ot_slope import Study

# Ohnishi and Nishiyama's sets: dip direction, dip, frequency, K and spread.
_MINE_SETS = {
    "1": (0, 35, 0.07, 20, 17),
    "2": (170, 59, 0.31, 11, 25),
    "3": (270, 50, 0.07, 22, 16),
    "4": (10, 67, 0.28, 10, 26),
    "5": (330, 88, 0.1, 28, 14),
}


def oriented(dip, dip_direction, **more):
    return {"dip": dip, "dip_direction": dip_direction, **more}


def mine(names="12345", **inputs):
    keys = ("dip_direction", "dip", "frequency", "fisher_k", "spread")
    sets = [{"name": name, **dict(zip(keys, _MINE_SETS[name], strict=True))} for name in names]
    model = {"type": "key_block", "friction": {"mean": 40, "sd": 10}, "face": oriented(90, 45)}
    return model | {"sets": sets} | inputs


def pole(dip, dip_direction, **_):
    """The upward normal: east, north, up."""
    dip, bearing = np.radians(dip), np.radians(dip_direction)
    return np.array([np.sin(dip) * np.sin(bearing), np.sin(dip) * np.cos(bearing), np.cos(dip)])


def turned(table, angle):
    """With every bearing turned about the vertical."""
    if isinstance(table, list):
        return [turned(entry, angle) for entry in table]
    if not isinstance(table, dict):
        return table
    return {
        key: (value + angle) % 360 if key in ("dip_direction", "trend") else turned(value, angle)
        for key, value in table.items()
    }


def run(model, *methods, **analysis):
    analysis |= {"methods": list(methods)} if methods else {}
    return Study.from_dict({"model": model, "analysis": analysis}).run().to_dict()
