"""One or more studies for each model, with every input random. A new model adds a row."""

BLOCK = {
    "type": "block",
    "weight": 460.0,
    "dip": 46.8,
    "length": 10.96,
    "cohesion": {"mean": 10.0, "sd": 0.5},
    "friction": {"mean": 39.0, "sd": 2.0},
}


def scattered(**means):
    return {name: {"mean": mean, "cov": 0.05} for name, mean in means.items()}


def _block(passive=False, **inputs):
    means = {"dip": 46.8, "length": 11, "cohesion": 10, "friction": 39, "uplift": 30} | inputs
    anchor = {**scattered(force=60, plunge=10), "passive": passive}
    return {"model": {"type": "block", **scattered(seismic=0.1, **means), "anchor": anchor}}


EVERY_INPUT_RANDOM = {
    "block": _block(weight=460),
    "block by area, passive anchor": _block(area=20, unit_weight=23, passive=True),
    "block lifting off": _block(weight=460, uplift=600, cohesion=100),
    "formula": {
        "variables": scattered(a=2, b=3, c=0.7),
        "model": {
            "type": "formula",
            "limit_states": {
                "sides": {"resistance": "a^b + sqrt(b) * exp(c)", "load": "log(b) / tan(c)"},
                "bare": "min(a, b) * sin(c) - max(a, c) * cos(b) + atan(a) * abs(c - b)",
            },
        },
    },
}
