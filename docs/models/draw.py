"""Remake the drawings of the model pages, from the bundled studies and the templates."""

from importlib.resources import files
from pathlib import Path

from matplotlib import pyplot

import ot_slope

TEMPLATES = files("ot_slope.models")
# Each page's study, the figure to show, and the methods that the figure needs.
DRAWINGS = {
    "block": ("rigid-block", "block", []),
    "plane": ("sau-mau-ping", "section", []),
    "wedge": ("hoek-bray-wedge", "wedge", []),
    "key-block": ("mine-slope-scalar", "sets", []),
    "section": (TEMPLATES / "soil/slope/template.toml", "section", []),
    "slope": ("least-beta", "section", []),
    "water": ("river-dyke", "flow-net", []),
    "embankment": ("kitaura", "section", []),
    "fem": ("sakurai-doi", "section", []),
    "wall": ("braced-wall", "section", []),
    "formula": (TEMPLATES / "formula/template.toml", None, ["fosm", "pem", "mc", "form"]),
}


def draw(study, name, methods):
    result = ot_slope.load(study, {"analysis.methods": methods, "fragility": None}).run()
    axes = (
        ot_slope.figures.drawing(result, name) if name else ot_slope.figures.standard_space(result)
    )
    return axes.figure


if __name__ == "__main__":
    for page, recipe in DRAWINGS.items():
        figure = draw(*recipe)
        figure.savefig(Path(__file__).with_name(f"{page}.png"), dpi=100, bbox_inches="tight")
        pyplot.close(figure)
