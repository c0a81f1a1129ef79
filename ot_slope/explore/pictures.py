"""The page's four figures, as images in which nothing can run."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ot_slope.errors import StudyError
from ot_slope.explore.source import Run
from ot_slope.report.figures.importance import stacked_bars
from ot_slope.report.figures.of_model import of_model
from ot_slope.report.figures.resistance_and_load import histograms
from ot_slope.report.figures.standard_space import standard_space
from ot_slope.report.figures.subject import Plot, needed
from ot_slope.report.images import as_url, rendered
from ot_slope.study.resistance_and_load import sides_of


@dataclass(frozen=True)
class Choice:
    limit_state: str
    drawing: str  # of the model's own; the first stands in for one that a run lacks


def _drawing(run: Run, choice: Choice) -> Plot:
    needed(run.drawings, "a model that has a drawing")
    plot = of_model(run.subject(choice.drawing if choice.drawing in run.drawings else None))
    return replace(plot, caption=plot.caption.removeprefix(f"Case {run.case}. "))


def _histograms(run: Run, choice: Choice) -> Plot:
    subject = run.subject(choice.limit_state)
    return histograms(subject, partial(sides_of, run.inputs), run.sides_as_written)


# In the order in which they are drawn, each with its heading.
PICTURES: dict[str, tuple[str, Callable[[Run, Choice], Plot]]] = {
    "histograms": ("Resistance and load", _histograms),
    "drawing": ("The model", _drawing),
    "importance": ("Importance factors", lambda run, c: stacked_bars(run.subject(c.limit_state))),
    "space": ("Standard normal space", lambda run, c: standard_space(run.subject(c.limit_state))),
}


def best_first(name: str, runs: Sequence[Run]) -> list[Run]:
    """The last is the best, but a figure that compares the methods needs them all. Importance is
    the whole slope's, where there is one."""
    whole_slope = any(state.whole_slope for state in runs[-1].found.limit_states.values())
    compares = name == "space" or (name == "importance" and not whole_slope)
    return sorted(runs, key=lambda run: compares and run.has_all)[::-1]


def picture(name: str, runs: Sequence[Run], choice: Choice) -> dict[str, str]:
    """From the first run that has its numbers; if none has, only a caption that says why."""
    reasons = []
    for run in runs:
        try:
            plot = PICTURES[name][1](run, choice)
        except StudyError as error:
            reasons.append(error)
        else:
            return {"source": _as_url(plot), "caption": plot.caption}
    return {"caption": f"Not drawn: {reasons[0]}."}


def _as_url(plot: Plot) -> str:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser finds the letters
        return as_url(rendered(plot).svg())
