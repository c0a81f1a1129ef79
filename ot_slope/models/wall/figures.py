"""A wall's section, its stages and its importance factors. The retained side is on the left."""

from collections import defaultdict
from itertools import cycle, product
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from ot_slope import style
from ot_slope.models.input_labels import of_input
from ot_slope.models.wall.mechanism_figures import MECHANISMS

Data: TypeAlias = dict[str, Any]

_RETAINED, _STRUT_END = -0.7, 0.85  # across the section, whose wall is at 0 and whose edge is at 1
_DEEPEST = 1.08  # of the wall's length
_LINE = 0.17  # inches, for a line of text
_NAMED = 4
_MIN_LABELLED = 4  # per cent: a narrower segment has no room for its number
_EXCAVATION_LEVEL: Any = {"color": style.INK, "linewidth": 0.8, "dashes": (5, 3)}
_PLASTIC: Any = {"facecolor": (style.RED, 0.16), "linewidth": 0}
_LIMITS: dict[str, Any] = {
    "active": {"color": style.INK, "linewidth": 0.9, "dashes": (1, 1.5), "zorder": 3},
    "passive": {"color": style.RED, "linewidth": 0.9, "dashes": (4, 2), "zorder": 3},
}
_PANELS = {
    "pressure": ("Pressure", "kPa"),
    "deflection": ("Deflection", "mm"),
    "shear": ("Shear", "kN/m"),
    "moment": ("Moment", "kN·m/m"),
}
_PAPER = {"bending": ("wall", (5, 2)), "buckling": ("struts", (1, 1.5))}


def _section(ax: Axes, data: Data) -> None:
    length, legend = data["length"], _layers(ax, data)
    ax.plot([0, 0], [0, length], color=style.INK, linewidth=4, solid_capstyle="butt", zorder=4)
    beside: Any = {"textcoords": "offset points", "fontsize": 8.5}
    for number, depth in enumerate(data["stages"], 1):
        ax.plot([0, 1], [depth] * 2, **_EXCAVATION_LEVEL)
        ax.annotate(f"stage {number}: {depth:g} m", (1, depth), (4, 0), va="center", **beside)
    for strut in data["struts"]:
        bar: Any = {"color": style.ORANGE, "linewidth": 4, "solid_capstyle": "butt"}
        ax.plot([0, _STRUT_END], [strut["depth"]] * 2, zorder=3, **bar)
        label = f"{style.literal(strut['name'], 16)}, after stage {strut['after']}"
        ax.annotate(label, (0, strut["depth"]), (7, 4), **beside)
    if data["struts"]:
        legend.append((Line2D([], [], color=style.ORANGE, linewidth=4), "strut"))
    if data["water"] is not None and data["water"] < _DEEPEST * length:
        legend.append((_water(ax, data["water"], data["stages"][-1]), "water table, final stage"))
    if data["surcharge"]:
        arrow = {"arrowstyle": "-|>", "color": style.GREY, "shrinkA": 0, "shrinkB": 0}
        for x in np.linspace(_RETAINED + 0.05, -0.05, 7):
            ax.annotate("", (x, 0), (0, 12), textcoords="offset points", arrowprops=arrow)
        label = f"{data['surcharge']:.4g} kPa"
        ax.annotate(label, (_RETAINED / 2, 0), (0, 15), ha="center", **beside)
    ax.set(xlim=(_RETAINED, 1), ylim=(_DEEPEST * length, -0.06 * length), xticks=[])
    ax.set_ylabel("Depth (m)")
    ax.spines["bottom"].set_visible(False)
    ax.spines["left"].set_bounds(0, _DEEPEST * length)
    style.legend_below(ax, legend)
    ax.get_legend().borderaxespad = 0.5  # type: ignore[union-attr]


def _layers(ax: Axes, data: Data) -> style.Legend:
    """What is excavated is paler."""
    legend: style.Legend = []
    top, level = 0.0, data["stages"][-1]
    for layer, colour in zip(data["layers"], cycle(style.EARTH)):
        if top >= _DEEPEST * data["length"]:
            break
        foot = top + layer["thickness"]
        patch = ax.fill_between([_RETAINED, 0], top, foot, color=colour, linewidth=0)
        ax.fill_between([0, 1], top, foot, color=colour, alpha=0.25, linewidth=0)
        ax.fill_between([0, 1], max(top, level), max(foot, level), color=colour, linewidth=0)
        legend.append((patch, style.literal(layer["name"])))
        top = foot
    return legend


def _water(ax: Axes, retained: float, level: float) -> Line2D:
    for ends, depth in (((_RETAINED, 0), retained), ((0, 1), max(retained, level))):
        (line,) = ax.plot(ends, [depth] * 2, color=style.BLUE, linewidth=1.3)
        ax.plot(ends[0] + 0.9 * (ends[1] - ends[0]), depth, marker=7, color=style.BLUE)
    return line


def _section_height(data: Data) -> float:
    """Tall enough, within reason, to keep the labels of the levels apart."""
    levels = data["stages"], sorted(strut["depth"] for strut in data["struts"])
    closest = min(np.diff(depths).min(initial=data["length"]) for depths in levels)
    needed = 2.5 * _LINE * data["length"] / max(closest, 1e-3)
    names = [style.literal(layer["name"]) for layer in data["layers"]]
    return float(np.clip(needed, 3.4, 7)) + style.legend_height([*names, "strut", "water"])


def _stage(ax: Axes, data: Data) -> None:
    ax.set_axis_off()
    profiles, ranges = data["profiles"], data["ranges"]
    for column, (key, (title, unit)) in enumerate(_PANELS.items()):
        with style.styled(ax.inset_axes((0.255 * column, 0.18, 0.225, 0.82))) as panel:
            _levels(panel, data)
            if key == "pressure":
                _profile(panel, profiles["behind"], style.PURPLE, side=-1)
                _profile(panel, profiles["in_front"], style.GREEN)
                low = min(-ranges["behind"][1], ranges["in_front"][0])
                high, note = ranges["in_front"][1], "retained | excavated"
                if "limits" in data:  # with room to show how far off they are
                    low, high = 1.25 * low, 1.25 * high
                    _limits(panel, profiles["behind"]["depth"], data["limits"])
                panel.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{abs(x):g}"))
            else:
                _profile(panel, profiles[key], style.BLUE)
                (low, high), note = ranges[key], f"max. {_number(data['largest'][key])}"
            room = 0.07 * (high - low) or 1.0
            panel.set(xlim=(low - room, high + room), ylim=(data["length"], 0))
            panel.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
            panel.tick_params(labelsize=8, labelleft=not column)
            panel.set(xlabel=f"{title}\n({unit})", ylabel="" if column else "Depth (m)")
            panel.set_title(note, fontsize=8.5, color=style.INK)
    legend: style.Legend = [
        (Line2D([], [], color=style.PURPLE), "retained side"),
        (Line2D([], [], color=style.GREEN), "excavated side"),
        (Line2D([], [], **_EXCAVATION_LEVEL), "excavation level"),
    ]
    if data["struts"]:
        legend.append((Line2D([], [], color=style.ORANGE), "strut"))
    legend += [(Line2D([], [], **_LIMITS[key]), f"{key} limit") for key in data.get("limits", ())]
    if data["plastic"]:
        legend.append((Patch(**_PLASTIC), "plastic zone"))
    if any(any(profile["sd"]) for profile in profiles.values()):
        legend.append((Patch(facecolor=(style.BLUE, 0.22)), "± 1 sd"))
    style.legend_below(ax, legend, 4)


def _levels(panel: Axes, data: Data) -> None:
    panel.axvline(0, color=style.GREY, linewidth=0.8)
    panel.axhline(data["dig_level"], **_EXCAVATION_LEVEL)
    for depth in data["struts"]:
        panel.axhline(depth, color=style.ORANGE, linewidth=1.3, zorder=1.5, clip_on=False)
    for top, foot in data["plastic"]:
        panel.axhspan(top, foot, zorder=0, **_PLASTIC)


def _limits(panel: Axes, depths: list[float], limits: Data) -> None:
    for key, (behind, in_front) in limits.items():
        for pressures in (-np.array(behind, dtype=float), np.array(in_front, dtype=float)):
            panel.plot(pressures, depths, **_LIMITS[key])


def _profile(panel: Axes, profile: Data, colour: str, side: int = 1) -> None:
    depth, mean, sd = (np.array(profile[key], dtype=float) for key in ("depth", "mean", "sd"))
    mean = side * mean
    panel.fill_betweenx(depth, mean - sd, mean + sd, facecolor=(colour, 0.22), linewidth=0)
    panel.plot(mean, depth, color=colour, linewidth=1.4)


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _largest_shares(row: Data) -> list[tuple[str, float]]:
    """In per cent; none that would round to nothing."""
    ranked = sorted(row["shares"], key=lambda pair: -pair[1])[:_NAMED]
    return [(name, 100 * share) for name, share in ranked if share >= 5e-4]


def _variables(data: Data) -> list[str]:
    """Those among the largest of any failure mode, the most important first."""
    totals: dict[str, float] = defaultdict(float)
    for row in data["rows"]:
        for name, share in _largest_shares(row):
            totals[name] += share
    return sorted(totals, key=lambda name: -totals[name])


def _dominance(ax: Axes, data: Data) -> None:
    looks = cycle(product(("", "////", "....", "xxxx"), style.SERIES))
    look: dict[str, Any] = {
        name: {"facecolor": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0.8}
        for name, (hatch, colour) in zip(_variables(data), looks, strict=False)
    }
    for y, row in enumerate(data["rows"]):
        rest, left = ax.barh(y, 100, 0.68, color=style.PALE), 0.0
        for name, share in _largest_shares(row):
            ax.barh(y, share, 0.68, left, **look[name])
            if share >= _MIN_LABELLED:
                _share(ax, left + share / 2, y, share, look[name]["facecolor"])
            left += share
    names = [style.literal(row["name"], 22) for row in data["rows"]]
    ax.set_yticks(range(len(names)), names)
    ax.set(xlim=(0, 100), ylim=(len(names) - 0.5, -0.5), xlabel="Importance factor (%)")
    ax.tick_params(axis="y", length=0)
    legend: style.Legend = [
        (Patch(**own), style.literal(of_input(name), 22)) for name, own in look.items()
    ]
    style.legend_below(ax, [*legend, (rest, "others")], 2)


def _share(ax: Axes, x: float, y: int, share: float, colour: str) -> None:
    """On a patch of the segment's own colour, to clear any hatching."""
    ink = "white" if colour in (style.BLUE, style.GREEN, style.INK, style.GREY) else style.INK
    patch = {"facecolor": colour, "linewidth": 0, "pad": 0.5}
    ax.text(x, y, f"{share:.0f}", ha="center", va="center", color=ink, fontsize=9, bbox=patch)


def _dominance_height(data: Data) -> float:
    labels = [style.literal(name, 22) for name in _variables(data)]
    return 0.8 + 0.38 * len(data["rows"]) + style.legend_height([*labels, "others"], 2)


def _by_safety_factor(ax: Axes, data: Data) -> None:
    legend: style.Legend = []
    colours = [colour for colour in style.SERIES if colour not in (style.INK, style.GREY)]
    for curve, (marker, colour) in zip(data["curves"], cycle(product("osD^", colours))):
        ax.plot(data["factors"], 100 * np.array(curve["shares"]), color=colour)
        look: Any = {"color": colour, "marker": marker, "markersize": 7, "markeredgecolor": "white"}
        factor, share = curve["own"]
        (point,) = ax.plot(factor, 100 * share, zorder=4, clip_on=False, **look)
        legend.append((point, style.literal(curve["name"], 22)))
    for mode, points in data["paper"].items():
        (member, dashes), (factors, shares) = _PAPER[mode], np.transpose(points)
        (line,) = ax.plot(factors, 100 * shares, color=style.INK, dashes=dashes, zorder=1.5)
        legend.append((line, f"Iseki et al.: {member}"))
    if data["factors"][-1] > 6:  # or one lightly loaded strut would squeeze the rest to a sliver
        ax.set_xscale("log")
        ax.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_locator=NullLocator())
        ax.xaxis.set_major_formatter("{x:g}")
    ax.set(xlim=(data["factors"][0], data["factors"][-1]), ylim=(0, 100))
    ax.set(xlabel="Central factor of safety (points: as designed)")
    ax.set(ylabel="Importance factor of $K_A$ (%)")
    ax.grid(axis="y", color=style.PALE, linewidth=0.6)
    style.legend_below(ax, legend)


def _by_safety_factor_height(data: Data) -> float:
    labels = [style.literal(curve["name"], 22) for curve in data["curves"]]
    return 3.3 + style.legend_height([*labels, *data["paper"]])


FIGURES = MECHANISMS | {
    "section": style.ModelFigure(_section, _section_height),
    "stage": style.ModelFigure(_stage, lambda data: 4.5),
    "dominance": style.ModelFigure(_dominance, _dominance_height),
    "dominance-by-safety": style.ModelFigure(_by_safety_factor, _by_safety_factor_height),
}
