"""The page's four figures, as images in which nothing can run."""

import base64
import io
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from ot_slope import style
from ot_slope.errors import StudyError
from ot_slope.explore.resistance_and_load import histograms
from ot_slope.explore.source import Run
from ot_slope.report.figures.importance import stacked_bars
from ot_slope.report.figures.of_model import of_model
from ot_slope.report.figures.standard_space import standard_space
from ot_slope.report.figures.subject import Plot, needed

_DPI = 150


@dataclass(frozen=True)
class Choice:
    limit_state: str
    drawing: str  # of the model's own; the first stands in for one that a run lacks


def _drawing(run: Run, choice: Choice) -> Plot:
    needed(run.drawings, "a model that has a drawing")
    return of_model(run.subject(choice.drawing if choice.drawing in run.drawings else None))


# In the order in which they are drawn, each with its heading.
PICTURES: dict[str, tuple[str, Callable[[Run, Choice], Plot]]] = {
    "histograms": ("Resistance and load", lambda run, c: histograms(run, c.limit_state)),
    "drawing": ("The model", _drawing),
    "importance": ("Importance factors", lambda run, c: stacked_bars(run.subject(c.limit_state))),
    "space": ("Standard normal space", lambda run, c: standard_space(run.subject(c.limit_state))),
}


def picture(name: str, runs: Sequence[Run], choice: Choice) -> dict[str, str]:
    """From the last run that has its numbers; if none has, only a caption that says why."""
    reasons = []
    for run in reversed(runs):
        try:
            plot = PICTURES[name][1](run, choice)
        except StudyError as error:
            reasons.append(error)
        else:
            return {"source": _as_url(plot), "caption": plot.caption}
    return {"caption": f"Not drawn: {reasons[0]}."}


def _as_url(plot: Plot) -> str:
    figure, png = Figure(plot.size, dpi=_DPI, layout="constrained"), io.BytesIO()
    with warnings.catch_warnings(), style.styled(figure.add_subplot()) as ax:
        warnings.filterwarnings("ignore", "Glyph")
        plot.draw(ax)
        figure.savefig(png, format="png", pil_kwargs={"compress_level": 1})
    return "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
