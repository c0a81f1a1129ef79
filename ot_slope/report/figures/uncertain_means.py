"""The mean and the COV of Pf in each case, beside any published values."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.methods.result import MethodResult
from ot_slope.report import wording
from ot_slope.report.figures.subject import Plot, Subject, needed
from ot_slope.study.result import Published

_PANEL = 0.44  # of the width
_LOOKS: dict[str, dict[str, Any]] = {
    "this study": {"color": style.BLUE, "marker": "o"},
    "this study, averaged first": {"color": style.GREEN, "marker": "D", "markersize": 5},
    "published": {"color": style.RED, "marker": "s", "markerfacecolor": "none"},
}


def mean_and_cov(subject: Subject) -> Plot:
    name, result = subject.limit_state, subject.output.result
    found = {case: state.answer for case, state in result.across_cases[name]}
    needed(any(each.uncertain_means for each in found.values()), "an input with a mean_cov")
    caption = f"The mean and the coefficient of variation of the Pf of {name}, in each case."
    if result.published:
        caption += f" The published values are those of {result.published.source}."
    size = style.WIDTH, 1.7 + 0.28 * len(found)
    return Plot(partial(_panels, found, result.published), caption, size)


def _panels(found: dict[str, MethodResult], published: Published | None, ax: Axes) -> None:
    ax.set_axis_off()
    spreads, rows = [each.uncertain_means for each in found.values()], range(len(found))
    means = [own.pf_mean if own else r.pf for own, r in zip(spreads, found.values(), strict=True)]
    covs = [own.pf_cov if own else 0.0 for own in spreads]
    averaged = [own and own.averaged_pf_cov for own in spreads]
    legend: dict[str, Any] = {}
    for left, key, label, series in (
        (0.08, "pf_mean", "Mean Pf (–)", (means, [])),
        (1 - _PANEL, "pf_cov", "COV of Pf (–)", (covs, averaged)),
    ):
        printed = [getattr(published, key).get(case) for case in found] if published else []
        with style.styled(ax.inset_axes((left, 0, _PANEL, 1))) as part:
            for values, (text, look) in zip((*series, printed), _LOOKS.items(), strict=True):
                if np.isfinite(x := np.array(values, dtype=float)).any():
                    legend[text] = part.plot(x, rows, linestyle="", clip_on=False, **look)[0]
            names = [style.literal(case or wording.BASE_CASE, 14) for case in found]
            part.set_yticks(rows, names if key == "pf_mean" else [""] * len(names))
            part.set(xlim=(0, None), ylim=(len(found) - 0.5, -0.5), xlabel=label)
            part.tick_params(axis="y", length=0)
            part.grid(color=style.PALE, linewidth=0.6)
    ax.legend(legend.values(), legend, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
