"""What a program reads of a result, and the study that no file can hold."""

from matplotlib.figure import Figure

import ot_slope

ROWS = ("records", "importance_records", "sweep_records")
# Keys whose text a program compares. Any other text is for people, and may be reworded.
WORDS = ("status", "mode", "dist", "method", "vary")
_TYPES = {bool: "boolean", int: "number", float: "number", str: "text", list: "list", dict: "table"}


def key_paths(data, path="", words=WORDS):
    """Every key's path with the type of its value, and the value itself under `words`.

    A list's items share one path, as their number may change. A null promises only its key.
    """
    found = {path} if path else set()
    if path and data is not None:
        found.add(f"{path} is {_TYPES[type(data)]}")
    if isinstance(data, dict):
        for key, value in data.items():
            found |= key_paths(value, f"{path}/{key}", words)
            if key in words and isinstance(value, str):
                found.add(f"{path}/{key} = {value}")
    elif isinstance(data, list):
        for item in data:
            found |= key_paths(item, f"{path}[]", words)
    return found


def has_drawing(result, name):
    try:
        ot_slope.figures.drawing(result, name, ax=Figure().add_subplot())
    except ot_slope.StudyError:
        return False
    return True


def function_study():
    def clay_cut(strength, height):
        return 3.83 * strength, 18 * height

    def slopes(strength, height):
        return {"strength": 3.83}, {"height": 18}

    return ot_slope.Study.from_function(
        clay_cut,
        {"strength": {"dist": "lognormal", "mean": 40, "cov": 0.2}, "height": 6},
        gradient=slopes,
        vectorized=True,
        name="cut",
        title="A function of the user's own",
        analysis={"methods": ["form"]},
    )
