"""Histograms of the factor of safety and of each input, with the cases overlaid."""

import textwrap
from functools import partial
from itertools import cycle, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ot_slope import style
from ot_slope.report import wording
from ot_slope.report.figures.subject import Plot, Subject, needed
from ot_slope.study.figure_data import Density
from ot_slope.study.histograms import MeasuredHistogram, SafetyHistogram

_FAILING: dict[str, Any] = {"facecolor": style.RED, "alpha": 0.4, "linewidth": 0}
_MAX_FILLED = 3  # cases; more fills would hide one another
_LINE = 26  # letters, under an input's histogram
_Look = tuple[str, str]  # a line style and a colour
_Densities = list[tuple[Density, str, _Look]]  # each with its label


def _looks(subject: Subject) -> dict[str, _Look]:
    """The same for each case in every histogram."""
    looks = cycle(product(("-", "--", ":"), style.SERIES))
    return dict(zip(subject.output.result.all_cases, looks, strict=False))


def factor_of_safety(subject: Subject) -> Plot:
    name, result, curves = subject.limit_state, subject.output.result, []
    needs = "a Monte Carlo or Latin hypercube run in which the safety margin varies"
    own = needed(subject.data.histogram, needs)
    for case, look in _looks(subject).items():
        data = subject.output.case_data(case).limit_states.get(name)
        if data and data.histogram:
            found = result.all_cases[case].limit_states[name].methods[data.histogram.method]
            lead = f"{style.literal(case or wording.BASE_CASE, 20)}: " if result.cases else ""
            curves.append((data.histogram, f"{lead}Pf {wording.pf_of(found)}", look))
    what = measure = "safety margin" if own.bare else "factor of safety"
    unit = "the study's units" if own.bare else "–"
    if subject.state.members:
        what, unit = f"minimum {measure}", "standard deviations" if own.bare else "–"
    caption = f"The {what} of {name} in {own.samples:,} of {wording.label(own.method)}'s samples."
    if own.failures_unshown:
        caption += (
            f" The shaded part leaves out {own.failures_unshown:,} that fail: they lie off the "
            f"axis, or fail whatever their {measure}."
        )
    axis = wording.heading(what.capitalize(), unit)
    height = 3.3 + 0.18 * (len(curves) if len(curves) <= 4 else len(curves) * 0.7)
    return Plot(partial(_draw_outcomes, curves, own.bare, axis), caption, (style.WIDTH, height))


def _draw_outcomes(
    curves: list[tuple[SafetyHistogram, str, _Look]], bare: bool, axis: str, ax: Axes
) -> None:
    limit, legend = 0.0 if bare else 1.0, []
    failing: Any = _FAILING | ({"alpha": 0.15} if len(curves) > _MAX_FILLED else {})
    for histogram, label, (line, colour) in curves:
        edges, density = histogram.edges, histogram.density
        fails = (edges[:-1] + edges[1:]) / 2 < limit
        if len(curves) <= _MAX_FILLED:
            ax.stairs(density * ~fails, edges, fill=True, facecolor=colour, alpha=0.12, linewidth=0)
        ax.stairs(density * fails, edges, fill=True, **failing)
        outline = ax.stairs(density, edges, color=colour, linestyle=line, linewidth=1.4)
        legend.append((outline, label))
    ax.axvline(limit, color=style.RED, linewidth=1.2)
    ax.set_xlabel(axis)
    ax.set_ylabel("Probability density" + ("" if bare else " (–)"))
    style.legend_below(ax, [*legend, (Patch(**failing), "fails")])


def of_input(subject: Subject) -> Plot:
    name = subject.among("random variable", subject.case_result.variables)
    own = needed(subject.output.case_data(subject.case).inputs.get(name), "a run's figures.json")
    curves: _Densities = []
    for case, look in _looks(subject).items():
        data = subject.output.case_data(case).inputs.get(name)
        density = data.density if data else None
        if density and not any(np.array_equal(density.pdf, drawn.pdf) for drawn, *_ in curves):
            curves.append((density, style.literal(case or wording.BASE_CASE, 18), look))
    measured = own.density.measured if own.density else None
    name = subject.label(name)
    caption = f"The distribution of {name}" + (", and its measurements." if measured else ".")
    entries = len(curves) + bool(measured)
    size = (style.WIDTH / 2, 1.9 + (0.2 * entries if entries > 1 else 0))
    return Plot(partial(_draw_input, name, own.unit, curves, measured), caption, size)


def _draw_measured(measured: MeasuredHistogram, ax: Axes) -> tuple[Any, str]:
    bars = ax.stairs(measured.density, measured.edges, fill=True, color=style.GREY, alpha=0.4)
    ax.vlines(measured.marks, 0, 0.06, style.INK, lw=0.7, transform=ax.get_xaxis_transform())
    return bars, f"{measured.samples:,} measurements"


def _draw_input(
    name: str, unit: str, curves: _Densities, measured: MeasuredHistogram | None, ax: Axes
) -> None:
    legend = [_draw_measured(measured, ax)] if measured else []
    for density, label, (line, colour) in curves:
        if (sampled := density.sampled) and len(curves) <= _MAX_FILLED and not measured:
            ax.stairs(sampled.density, sampled.edges, fill=True, color=colour, alpha=0.3)
        (curve,) = ax.plot(density.x, density.pdf, color=colour, linestyle=line, linewidth=1.2)
        legend.append((curve, label))
    _label_input(name, unit, ax)
    style.legend_below(ax, legend if len(legend) > 1 else [], 1)


def _label_input(name: str, unit: str, ax: Axes) -> None:
    ax.set_ylim(bottom=0)
    ax.locator_params(nbins=4 if max(map(abs, ax.get_xlim())) < 1e5 else 2)  # long numbers collide
    first, *rest = textwrap.wrap(wording.heading(name, unit), _LINE) or [""]
    lines = filter(None, (first, " ".join(rest)))
    ax.set_xlabel("\n".join(style.literal(line, _LINE) for line in lines))
    gap = " " if len(unit) < 6 else "\n"
    ax.set_ylabel(f"Density{gap}(per {unit.replace('°', 'deg')})" if unit else "Density")


def updated_input(subject: Subject) -> Plot:
    inputs = subject.output.case_data(subject.case).inputs
    changed = needed([name for name, own in inputs.items() if own.updated], "[[observations]]")
    name = subject.among("random variable", [*changed, *subject.case_result.variables])
    own, name = inputs[name], subject.label(name)
    before, after = needed(own.density, "a density"), needed(own.updated, "an observed variable")

    def draw(ax: Axes) -> None:
        (curve,) = ax.plot(before.x, before.pdf, color=style.INK, linewidth=1.2)
        bars = ax.stairs(after.density, after.edges, fill=True, color=style.BLUE, alpha=0.5)
        _label_input(name, own.unit, ax)
        style.legend_below(ax, [(curve, "before"), (bars, "after")], 2)

    return Plot(draw, f"{name}, before and after the observations.", (style.WIDTH / 2, 2.1))
