"""The report's figures, one function each.

Every function takes a Result, draws on `ax` (by default a new pyplot figure) and returns it.
`limit_state` defaults to the governing one, and `case` to the base case. If the run lacks
the numbers for a figure, StudyError says what it needs.
"""

from collections.abc import Callable

from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.api import Result
from ot_slope.report.figures import histograms, of_model, sweep_and_design
from ot_slope.report.figures.beta import by_case, by_method
from ot_slope.report.figures.convergence import running_estimate
from ot_slope.report.figures.fragility import curves
from ot_slope.report.figures.importance import stacked_bars
from ot_slope.report.figures.standard_space import standard_space as two_variables
from ot_slope.report.figures.subject import Plot, Subject
from ot_slope.report.figures.uncertain_means import mean_and_cov

__all__ = [
    "beta",
    "beta_by_case",
    "convergence",
    "design",
    "drawing",
    "factor_of_safety",
    "fragility",
    "importance",
    "input_histogram",
    "standard_space",
    "sweep_beta",
    "sweep_pf",
    "uncertain_means",
    "updated_input",
]


def beta(result: Result, *, case: str = "", ax: Axes | None = None) -> Axes:
    """β by method for every limit state, with sampling intervals."""
    return _drawn(by_method, result, case, None, ax)


def beta_by_case(result: Result, limit_state: str | None = None, *, ax: Axes | None = None) -> Axes:
    """β by method for one limit state, in each case."""
    return _drawn(by_case, result, "", limit_state, ax)


def uncertain_means(
    result: Result, limit_state: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """The mean and the COV of Pf in each case, beside any published values."""
    return _drawn(mean_and_cov, result, "", limit_state, ax)


def importance(
    result: Result, limit_state: str | None = None, *, case: str = "", ax: Axes | None = None
) -> Axes:
    """Importance factors by method, as stacked bars: the largest four and the rest."""
    return _drawn(stacked_bars, result, case, limit_state, ax)


def factor_of_safety(
    result: Result, limit_state: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """The histogram of the factor of safety with its failing part marked, cases overlaid."""
    return _drawn(histograms.factor_of_safety, result, "", limit_state, ax)


def input_histogram(
    result: Result, variable: str | None = None, *, case: str = "", ax: Axes | None = None
) -> Axes:
    """A random variable's density and samples, cases overlaid; by default the first variable."""
    return _drawn(histograms.of_input, result, case, variable, ax)


def updated_input(
    result: Result, variable: str | None = None, *, case: str = "", ax: Axes | None = None
) -> Axes:
    """A variable before and after the observations; by default the first that they bear on."""
    return _drawn(histograms.updated_input, result, case, variable, ax)


def convergence(
    result: Result, limit_state: str | None = None, *, case: str = "", ax: Axes | None = None
) -> Axes:
    """The Pf of `mc`, or else of `lhs`, against the number of samples, with its 95 % band."""
    return _drawn(running_estimate, result, case, limit_state, ax)


def standard_space(
    result: Result, limit_state: str | None = None, *, case: str = "", ax: Axes | None = None
) -> Axes:
    """Standard normal space of the two most important variables, as each method sees it."""
    return _drawn(two_variables, result, case, limit_state, ax)


def drawing(
    result: Result, name: str | None = None, *, case: str = "", ax: Axes | None = None
) -> Axes:
    """One of the model's own figures, named as its file is; by default the first."""
    return _drawn(of_model.of_model, result, case, name, ax)


def sweep_beta(result: Result, limit_state: str | None = None, *, ax: Axes | None = None) -> Axes:
    """β against the input of `[sweep]`, by every method."""
    return _drawn(sweep_and_design.sweep_beta, result, "", limit_state, ax)


def sweep_pf(result: Result, limit_state: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Pf against the input of `[sweep]`, by every method, on a logarithmic axis."""
    return _drawn(sweep_and_design.sweep_pf, result, "", limit_state, ax)


def design(result: Result, *, ax: Axes | None = None) -> Axes:
    """β at each value that `[design]` tried, with the target and any solution."""
    return _drawn(sweep_and_design.design, result, "", None, ax)


def fragility(result: Result, *, ax: Axes | None = None) -> Axes:
    """Each limit state's Pf against the variable that `[fragility]` holds."""
    return _drawn(curves, result, "", None, ax)


def _drawn(
    make: Callable[[Subject], Plot], result: Result, case: str, name: str | None, ax: Axes | None
) -> Axes:
    plot = make(Subject(result._output, case, name))
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=plot.size, layout="constrained").add_subplot()
    with style.styled(ax):
        plot.draw(ax)
    return ax
