"""An embankment's figures: those of its section, and its fragility curve."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.models.soil.figures.catalogue import FIGURES as SECTION_FIGURES

_PEAK = 0.6  # the height of the hazard's density, on the axis of Pf


def _fragility(ax: Axes, data: dict[str, Any]) -> None:
    k, pf = data["curve"]["seismic"], data["curve"]["pf"]
    (curve,) = ax.plot(k, pf, color=style.INK, linewidth=2, zorder=3)
    legend: list[tuple[Any, str]] = [(curve, "fragility curve"), *_hazard(ax, data)]
    yields_at = data["yield"]
    if yields_at is not None:
        line = ax.axvline(yields_at, color=style.GREY, linewidth=1.1, dashes=(4, 3))
        legend.append((line, f"yield coefficient {yields_at:.3g}"))
    ax.set(xlim=(0, k[-1]), ylim=(0, 1.02))
    ax.set(xlabel="Seismic coefficient k (–)", ylabel="Pf given k (–)")
    ax.grid(axis="y", color=style.PALE, linewidth=0.6)
    style.legend_below(ax, legend, 2)


def _hazard(ax: Axes, data: dict[str, Any]) -> list[tuple[Any, str]]:
    hazard, curve = data["hazard"], data["curve"]
    if hazard["density"] is None:
        line = ax.axvline(hazard["mean"], color=style.BLUE, linewidth=1.2)
        return [(line, f"k = {hazard['mean']:.3g}: Pf {data['pf']:.3g}")]
    k, density = hazard["seismic"], np.nan_to_num(np.array(hazard["density"], dtype=float))
    scale = _PEAK / (density.max() or 1.0)
    whole = ax.fill_between(k, scale * density, facecolor=(style.SKY, 0.3), edgecolor=style.BLUE)
    failing = scale * density * np.interp(k, curve["seismic"], curve["pf"])
    part = ax.fill_between(k, failing, facecolor=(style.RED, 0.6), linewidth=0)
    to_and_fro: Any = (lambda y: y / scale, lambda y: y * scale)
    right = ax.secondary_yaxis("right", functions=to_and_fro)
    right.set_ylabel("Density of k (–)", color=style.BLUE)
    right.tick_params(labelsize=9, color=style.GREY, labelcolor=style.BLUE)
    right.spines[:].set_color(style.GREY)
    return [(whole, "hazard: density of k"), (part, f"their product: Pf {data['pf']:.3g}")]


FIGURES = SECTION_FIGURES | {"fragility": style.ModelFigure(_fragility, lambda data: 3.7)}
