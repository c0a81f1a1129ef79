"""Several studies in one figure: β by method, its error, and its cost."""

from functools import partial

from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.report.figures import beta
from ot_slope.report.figures.subject import Plot, marks
from ot_slope.study.comparison import TOLERANCE
from ot_slope.study.result import ComparedStudies, LimitStates

_WIDTH = 9.0  # inches


def three_panels(compared: ComparedStudies) -> Plot:
    states = {study: state for study, (_, state) in compared.governing.items()}
    methods = beta.methods_with_pf(states)
    height = 1.6 + len(states) * max(0.3, 0.1 * len(methods))
    caption = "β of each study's governing limit state by each method, its error and its cost."
    return Plot(partial(_draw, states, methods), caption, (_WIDTH, height))


def _draw(states: LimitStates, methods: list[str], ax: Axes) -> None:
    figure = ax.figure
    ax.remove()
    panels = _, error, cost = figure.subplots(1, 3, sharey=True, width_ratios=(3, 3, 2))
    for panel in panels:
        with style.styled(panel):
            panel.grid(axis="x", color=style.PALE, linewidth=0.6)
            panel.tick_params(axis="y", length=0)
    beta.rows_of_limit_states(states, methods, *panels)
    looks = marks(methods)
    for row, state in enumerate(states.values()):
        for method, result in state.with_pf.items():
            y, (colour, marker) = row + beta.offset_of(method, methods), looks[method]
            if (delta := state.delta_beta(method)) is not None:
                error.plot(delta, y, marker=marker, color=colour, markersize=5)
            cost.plot(max(result.evaluations, 1), y, marker=marker, color=colour, markersize=5)
    error.axvspan(-TOLERANCE, TOLERANCE, color=style.GREEN, alpha=0.12, linewidth=0)
    error.axvline(0, color=style.GREY, linewidth=0.8, zorder=0)
    reach = max(3 * TOLERANCE, *map(abs, error.get_xlim()))
    error.set(xlim=(-reach, reach), xlabel="Δβ from the reference; positive is unsafe")
    cost.set(xscale="log", xlabel="Calls of the model")
