"""The page's four figures, as images in which nothing can run."""

import base64
import io
import warnings
from collections.abc import Callable, Sequence

from matplotlib.figure import Figure

from ot_slope import style
from ot_slope.errors import StudyError
from ot_slope.explore.resistance_and_load import histograms
from ot_slope.explore.source import Run
from ot_slope.report.figures.importance import stacked_bars
from ot_slope.report.figures.of_model import of_model
from ot_slope.report.figures.standard_space import standard_space
from ot_slope.report.figures.subject import Plot

_DPI = 150
# In the order in which they are drawn, each with its heading.
PICTURES: dict[str, tuple[str, Callable[[Run, str], Plot]]] = {
    "histograms": ("Resistance and load", histograms),
    "drawing": ("The model", lambda run, _: of_model(run.subject(None))),
    "importance": ("Importance factors", lambda run, name: stacked_bars(run.subject(name))),
    "space": ("Standard normal space", lambda run, name: standard_space(run.subject(name))),
}


def picture(name: str, runs: Sequence[Run], limit_state: str) -> dict[str, str]:
    """From the last run that has its numbers; if none has, only a caption that says why."""
    for run in reversed(runs):
        try:
            plot = PICTURES[name][1](run, limit_state)
        except StudyError as error:
            reason = str(error)
        else:
            return {"source": _as_url(plot), "caption": plot.caption}
    return {"caption": f"Not drawn: {reason}."}


def _as_url(plot: Plot) -> str:
    figure, png = Figure(plot.size, dpi=_DPI, layout="constrained"), io.BytesIO()
    with warnings.catch_warnings(), style.styled(figure.add_subplot()) as ax:
        warnings.filterwarnings("ignore", "Glyph")
        plot.draw(ax)
        figure.savefig(png, format="png", pil_kwargs={"compress_level": 1})
    return "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
