"""Histograms of the factor of safety and of each input, with the cases overlaid."""

from functools import partial
from itertools import cycle, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ot_slope import style
from ot_slope.report import records, wording
from ot_slope.report.figures.subject import NothingToDraw, Plot, Subject
from ot_slope.report.records import Data

_FAILING: dict[str, Any] = {"facecolor": style.RED, "alpha": 0.4, "linewidth": 0}
_MOST_FILLED = 3  # cases; more fills would hide one another


def _looks(subject: Subject) -> dict[str, tuple[str, str]]:
    """A line style and a colour for each case, the same in every histogram."""
    looks = cycle(product(("-", "--", ":"), style.SERIES))
    return dict(zip(records.parts(subject.record.data), looks, strict=False))


def factor_of_safety(subject: Subject) -> Plot:
    name, curves = subject.limit_state, []
    own = subject.exhibit(
        "histogram", "a Monte Carlo or Latin hypercube run in which the margin varies"
    )
    parts = records.parts(subject.record.data)
    for case, look in _looks(subject).items():
        if histogram := subject.record.exhibit(case, "limit_states", name, "histogram"):
            results = parts[case]["limit_states"][name]["methods"]
            pf = f"Pf {wording.pf_of(results[histogram.get('method', 'mc')])}"
            label = (
                f"{style.literal(case or wording.BASE_CASE, 20)}: {pf}"
                if parts.keys() - {""}
                else pf
            )
            curves.append((histogram, label, look))
    bare, sampler = own.get("bare", records.is_bare(subject.entry)), own.get("method", "mc")
    what = "margin" if bare else "factor of safety"
    axis = "Margin (the study's units)" if bare else "Factor of safety (–)"
    if "members" in subject.entry:
        what = f"least {what} among the members"
        axis = "Least margin (standard deviations)" if bare else "Least factor of safety (–)"
    caption = f"The {what} of {name} over {own['samples']:,} of {wording.label(sampler)}'s samples."
    if unshown := own["failures_unshown"]:
        caption += (
            f" The shaded part lacks {unshown:,} that fail: they lie off the axis, "
            f"or fail whatever their {'margin' if bare else 'factor of safety'}."
        )
    height = 3.3 + 0.18 * (len(curves) if len(curves) <= 4 else len(curves) * 0.7)
    return Plot(partial(_draw_outcomes, curves, bare, axis), caption, (style.WIDTH, height))


def _draw_outcomes(
    curves: list[tuple[Data, str, tuple[str, str]]], bare: bool, axis: str, ax: Axes
) -> None:
    limit, legend = 0.0 if bare else 1.0, []
    failing: Any = _FAILING | ({"alpha": 0.15} if len(curves) > _MOST_FILLED else {})
    for histogram, label, (line, colour) in curves:
        edges, density = np.array(histogram["edges"]), np.array(histogram["density"])
        fails = (edges[:-1] + edges[1:]) / 2 < limit
        if len(curves) <= _MOST_FILLED:
            ax.stairs(density * ~fails, edges, fill=True, facecolor=colour, alpha=0.12, linewidth=0)
        ax.stairs(density * fails, edges, fill=True, **failing)
        outline = ax.stairs(density, edges, color=colour, linestyle=line, linewidth=1.4)
        legend.append((outline, label))
    ax.axvline(limit, color=style.RED, linewidth=1.2)
    ax.set_xlabel(axis)
    ax.set_ylabel("Probability density" + ("" if bare else " (–)"))
    style.legend_below(ax, [*legend, (Patch(**failing), "fails")])


def of_input(subject: Subject) -> Plot:
    name = subject.among("random variable", list(subject.part["variables"]))
    own = subject.record.exhibit(subject.case, "inputs", name)
    if own is None:
        raise NothingToDraw("this figure needs the figures.json of a run")
    curves: list[tuple[Data, str, tuple[str, str]]] = []
    for case, look in _looks(subject).items():
        histogram = subject.record.exhibit(case, "inputs", name, "histogram")
        if histogram and all(histogram["pdf"] != other["pdf"] for other, _, _ in curves):
            curves.append((histogram, style.literal(case or wording.BASE_CASE, 18), look))
    measured = (own["histogram"] or {}).get("measured")
    caption = f"The distribution of {name}" + (", and its measurements." if measured else ".")
    entries = len(curves) + bool(measured)
    size = (style.WIDTH / 2, 1.9 + (0.2 * entries if entries > 1 else 0))
    return Plot(partial(_draw_input, name, own["unit"], curves, measured), caption, size)


def _draw_measured(measured: Data, ax: Axes) -> tuple[Any, str]:
    bars = ax.stairs(measured["density"], measured["edges"], fill=True, color=style.GREY, alpha=0.4)
    ax.vlines(measured["marks"], 0, 0.06, style.INK, lw=0.7, transform=ax.get_xaxis_transform())
    return bars, f"{measured['samples']:,} measurements"


def _draw_input(
    name: str,
    unit: str,
    curves: list[tuple[Data, str, tuple[str, str]]],
    measured: Data | None,
    ax: Axes,
) -> None:
    legend = [_draw_measured(measured, ax)] if measured else []
    for histogram, label, (line, colour) in curves:
        if (sampled := histogram["sampled"]) and len(curves) <= _MOST_FILLED and not measured:
            ax.stairs(sampled["density"], sampled["edges"], fill=True, color=colour, alpha=0.3)
        pdf = np.array(histogram["pdf"], dtype=float)
        (curve,) = ax.plot(histogram["x"], pdf, color=colour, linestyle=line, linewidth=1.2)
        legend.append((curve, label))
    ax.set_ylim(bottom=0)
    ax.locator_params(nbins=4)
    ax.set_xlabel(style.literal(name, 22) + (f" ({unit})" if unit else ""))
    ax.set_ylabel(f"Density (per {unit.replace('°', 'deg')})" if unit else "Density")
    style.legend_below(ax, legend if len(legend) > 1 else [], 1)
