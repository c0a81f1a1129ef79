"""Several studies in one figure: β by method, its error, and its cost."""

from functools import partial

from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.report import cross_validation
from ot_slope.report.figures import beta
from ot_slope.report.figures.subject import NothingToDraw, Plot, marks
from ot_slope.report.records import Data
from ot_slope.study.comparison import TOLERANCE

_WIDTH = 9.0  # inches


def three_panels(data: Data) -> Plot:
    entries = {study: entry for study, _, entry in cross_validation.governing(data)}
    given = {
        study: {method: result for method, result in entry["methods"].items() if "pf" in result}
        for study, entry in entries.items()
    }
    methods = [m for m in data["methods"] if any(m in results for results in given.values())]
    if not methods:
        raise NothingToDraw("this figure needs a method that gave a result")
    height = 1.6 + len(given) * max(0.3, 0.1 * len(methods))
    caption = "β of each study's governing limit state by each method, its error and its cost."
    return Plot(partial(_draw, entries, given, methods), caption, (_WIDTH, height))


def _draw(entries: Data, given: Data, methods: list[str], ax: Axes) -> None:
    figure = ax.figure
    ax.remove()
    panels = index, error, cost = figure.subplots(1, 3, sharey=True, width_ratios=(3, 3, 2))
    for panel in panels:
        with style.styled(panel):
            panel.grid(axis="x", color=style.PALE, linewidth=0.6)
            panel.tick_params(axis="y", length=0)
    beta.rows_of_entries(given, methods, index)
    legend = index.get_legend()
    labels = [text.get_text() for text in legend.get_texts()]
    legend.remove()
    style.legend_below(error, list(zip(legend.legend_handles, labels, strict=True)), 4)
    looks = marks(methods)
    for row, (study, results) in enumerate(given.items()):
        for panel in (error, cost) if row % 2 == 0 else ():
            panel.axhspan(row - 0.5, row + 0.5, color=style.PALE, alpha=0.35, linewidth=0)
        for method, result in results.items():
            y, (colour, marker) = row + beta.offset_of(method, methods), looks[method]
            if (delta := cross_validation.error_of(entries[study], method)) is not None:
                error.plot(delta, y, marker=marker, color=colour, markersize=5)
            cost.plot(max(result["evaluations"], 1), y, marker=marker, color=colour, markersize=5)
    error.axvspan(-TOLERANCE, TOLERANCE, color=style.GREEN, alpha=0.12, linewidth=0)
    error.axvline(0, color=style.GREY, linewidth=0.8, zorder=0)
    reach = max(3 * TOLERANCE, *map(abs, error.get_xlim()))
    error.set(xlim=(-reach, reach), xlabel="Δβ from the reference; positive is unsafe")
    cost.set(xscale="log", xlabel="Evaluations")
