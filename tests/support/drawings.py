"""A model's own figures, drawn from its template with some keys replaced."""

import tomllib

from matplotlib.figure import Figure

import ot_slope
from ot_slope import figures
from ot_slope.models import MODELS


def from_template(model, methods=(), **keys):
    """A key set to None is left out."""
    text = MODELS[model].template.decode()
    table = {k: v for k, v in (tomllib.loads(text)["model"] | keys).items() if v is not None}
    analysis = {"methods": [*methods], "samples": 200}
    return ot_slope.Study.from_dict({"model": table, "analysis": analysis}).run()


def drawn(result, name):
    return figures.drawing(result, name, ax=Figure().add_subplot())


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def texts(ax):
    return [text.get_text() for text in ax.texts]


def marked(ax, marker):
    """The points of each line that has this marker."""
    return [line.get_xydata() for line in ax.lines if line.get_marker() == marker]
