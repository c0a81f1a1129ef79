"""The stresses along a slip surface, slice by slice."""

from matplotlib.axes import Axes

from ot_slope import style

_LINES = {
    "normal_stress": ("effective normal stress σ′", style.INK, "-"),
    "shear_strength": ("shear strength τ", style.ORANGE, "-"),
    "pore_pressure": ("pore pressure u", style.BLUE, "--"),
}


def _draw(ax: Axes, data: dict[str, list[float]]) -> None:
    x = [(left + right) / 2 for left, right in zip(data["x_left"], data["x_right"], strict=True)]
    legend = [
        (ax.plot(x, data[key], color=colour, linestyle=dashes, linewidth=1.6)[0], label)
        for key, (label, colour, dashes) in _LINES.items()
        if key != "pore_pressure" or any(data[key])
    ]
    ax.axhline(0, color=style.GREY, linewidth=0.8, zorder=1)
    ax.set(xlabel="x (m)", ylabel="Stress on the base (kPa)")
    ax.grid(axis="y", color=style.PALE, linewidth=0.6)
    style.legend_below(ax, legend)


BASE_STRESSES = style.ModelFigure(_draw, lambda data: 2.9)
