"""A limit state's result as cells of text and sentences, for the terminal and the page alike."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

from ot_slope.methods import MethodResult
from ot_slope.methods.result import WHOLE_SLOPE
from ot_slope.report import wording
from ot_slope.study.result import InputLabel, LimitStateResult, LimitStates

Labeller: TypeAlias = Callable[[str], InputLabel]

_MAX_RANKED, _LEADING_INPUTS = 10, 3
_SMALLEST_SHARE = 0.0005  # a smaller one prints as zero, and is often sampling's noise

# The table of methods: each cell, from the method's result, its name and the limit state's result.
_METHOD_COLUMNS: dict[str, Callable[[MethodResult, str, LimitStateResult], str]] = {
    "β": lambda found, *_: wording.fixed(found.beta) if found.status == "ok" else found.status,
    "Pf": lambda found, *_: wording.pf_of(found) if found.status == "ok" else "",
    "95 % interval": lambda found, *_: wording.interval(found.pf_interval),
    "Δβ": lambda found, name, state: wording.delta(state, name) if found.status == "ok" else "",
    "Calls": lambda found, *_: f"{found.evaluations:,}",
    "Time": lambda found, *_: wording.duration(found.seconds),
}
CODE_FACTORS_KEY = (
    "A characteristic value is the 5 % fractile of an input whose rise is safe, and otherwise the "
    "95 %. Its partial factor leads from it to the design value, at this β and not at a target; "
    "a friction angle's is on tan φ. These are fractiles of the input as entered: Eurocode 7 takes "
    "a cautious mean for a large slide, and actions have values of their own."
)
METHODS_KEY = (
    "β is the reliability index, and Pf the probability of failure, with its sampling interval. "
    "Δβ is β minus that of the reference method (ref.). Calls counts evaluations of the model."
)
_AVERAGED_FIRST = (
    "Averaged: the COV of Pf when the uncertain means that the study names for it count as "
    "part of those inputs' scatter."
)
WHOLE_SLOPE_KEY = (
    "A mechanism is a group of like surfaces, given by the one that is likeliest to fail, with "
    "that one's β and its factor of safety at the mean values."
)


@dataclass(frozen=True)
class TextTable:
    """The first column names the row; the others hold figures."""

    header: list[str]
    rows: list[list[str]]
    whole: bool = False  # a terminal neither splits nor shortens it

    @classmethod
    def of(cls, title: str, names: Iterable[str], columns: Mapping[str, list[str]]) -> "TextTable":
        return cls([title, *columns], list(map(list, zip(names, *columns.values(), strict=True))))

    def labelled(self, label: Labeller) -> "TextTable":
        """For a table whose rows are named by inputs."""
        return replace(self, rows=[[label(name).heading, *cells] for name, *cells in self.rows])


def methods_title(states: LimitStates, name: str) -> list[str]:
    """Beside the whole slope, what the methods are of."""
    state = states[name]
    if not (state.whole_slope and state.methods):
        return []
    if f"{name}.fixed" in states:
        return ["The methods, as a cross-check with a search in each sample:"]
    which = "its surfaces" if state.members else "this one surface"
    return [f"The methods, as a cross-check on {which} alone:"]


def methods_table(state: LimitStateResult) -> TextTable:
    rows = [
        [wording.label(name), *(cell(found, name, state) for cell in _METHOD_COLUMNS.values())]
        for name, found in state.methods.items()
    ]
    return TextTable(["Method", *_METHOD_COLUMNS], rows, whole=True)


def uncertain_means_table(state: LimitStateResult) -> TextTable:
    given = {wording.label(m): found for m, found in state.methods.items() if found.uncertain_means}
    return TextTable.of("With uncertain means", given, uncertain_means_columns(given.values()))


def uncertain_means_columns(results: Iterable[MethodResult]) -> dict[str, list[str]]:
    found = [result.uncertain_means for result in results]
    columns = {
        "Mean Pf": [wording.probability(own.pf_mean if own else None) for own in found],
        "COV of Pf": [wording.fixed(own.pf_cov if own else None, 2) for own in found],
    }
    averaged = [own.averaged_pf_cov if own else None for own in found]
    if any(cov is not None for cov in averaged):
        columns["Averaged"] = [wording.fixed(cov, 2) for cov in averaged]
    return columns


def importance_table(state: LimitStateResult) -> TextTable:
    """Shares by method, largest first, beside the design point: the whole slope's, or FORM's."""
    shares, names = state.importance, state.ranked_variables
    notable = [n for n in names if any(by.get(n, 0) >= _SMALLEST_SHARE for by in shares.values())]
    shown = names if len(names) - len(notable[:_MAX_RANKED]) == 1 else notable[:_MAX_RANKED]
    rows, columns = _shares(shares, shown, [name for name in names if name not in shown])
    if (
        form := state.every_result.get(WHOLE_SLOPE, state.methods.get("form"))
    ) and form.design_point:
        at_design = design_point_columns(shown, form.design_point, form.partial_factors or {})
        columns |= {key: [*cells, ""][: len(rows)] for key, cells in at_design.items()}
    return TextTable.of("Importance", rows, columns)


def design_point_columns(
    names: list[str], point: Mapping[str, float], ratios: Mapping[str, float | None]
) -> dict[str, list[str]]:
    return {
        "Design value": [wording.significant(point.get(name)) for name in names],
        "Ratio to mean": [wording.significant(ratios.get(name)) for name in names],
    }


def code_factors_table(state: LimitStateResult) -> TextTable:
    """The whole slope's where there is one, as FORM's one surface may be far from it."""
    form = state.whole_slope or state.methods.get("form", MethodResult())
    values = form.characteristic_values or {}
    names = [name for name in state.ranked_variables if name in values][:_MAX_RANKED]
    found: list[Mapping[str, float | None]] = [
        values,
        form.design_point or {},
        form.code_factors or {},
    ]
    titles = "Characteristic value", "Design value", "Partial factor"
    columns = {
        title: [wording.significant(own.get(name)) for name in names]
        for title, own in zip(titles, found, strict=True)
    }
    return TextTable.of("Input", names, columns)


def of_one_mechanism(state: LimitStateResult) -> list[str]:
    """The importance factors are of them all, and so may seem to say the same of these values."""
    whole = state.whole_slope
    if not (whole and whole.design_point and whole.mechanisms and whole.mechanisms[1:]):
        return []
    first = whole.mechanisms[0]
    return [
        f"The design values and factors are those of mechanism 1 alone, with β "
        f"{wording.fixed(first.beta, 2)} and {100 * first.share:.0f} % of Pf. They may be unsafe "
        "for checking another."
    ]


def members_table(state: LimitStateResult) -> TextTable:
    """Each limit state's share of a system's Pf, largest first."""
    shares = {m: found.member_shares for m, found in state.methods.items() if found.member_shares}
    totals = {n: sum(by.get(n, 0) for by in shares.values()) for n in state.members or ()}
    names = sorted(totals, key=lambda name: -totals[name]) if shares else []
    return TextTable.of("Share of Pf", *_shares(shares, names[:_MAX_RANKED], names[_MAX_RANKED:]))


def _shares(
    by_method: Mapping[str, Mapping[str, float]], shown: list[str], rest: list[str]
) -> tuple[list[str], dict[str, list[str]]]:
    """The rows' names and a column for each method, with the `rest` summed in a last row."""
    columns = {}
    for heading, by in zip(wording.headings(by_method), by_method.values(), strict=True):
        summed = [sum(by.get(name, 0) for name in rest)] if rest else []
        columns[heading] = [wording.share(share) for share in (*map(by.get, shown), *summed)]
    return [*shown, f"{len(rest)} others"] if rest else shown, columns


def sobol_table(state: LimitStateResult) -> TextTable:
    """Largest total index first. The indices do not sum to 1, so the smallest are left out."""
    result = next((found for found in state.methods.values() if found.total_order), MethodResult())
    first, total = result.first_order or {}, result.total_order or {}
    names = sorted(filter(total.get, total), key=lambda name: -total[name])
    rows = [[n, wording.fixed(first.get(n)), wording.fixed(total[n])] for n in names[:_MAX_RANKED]]
    if rest := names[_MAX_RANKED:]:
        rows.append([f"{len(rest)} others, each", "", f"≤ {wording.fixed(total[rest[0]])}"])
    return TextTable(["Sobol index", "First order", "Total"], rows)


def strength(state: LimitStateResult) -> tuple[str, str]:
    """The one figure at the mean values, with its name."""
    if state.members:
        return "Minimum factor of safety", wording.factor(state)
    if state.has_only_margin:
        return "Safety margin", wording.significant(state.margin)
    return "Factor of safety", wording.factor(state)


def leading_inputs(state: LimitStateResult) -> tuple[str, list[tuple[str, str]]]:
    """A method and its largest shares."""
    method = state.ranking_method or ""
    shares = Counter(state.importance.get(method, {})).most_common(_LEADING_INPUTS)
    return method, [(name, f"{100 * share:.0f} %") for name, share in shares if share >= 0.005]


def at_the_means(state: LimitStateResult) -> str:
    factor = state.factor_of_safety
    if state.members:
        count = len(state.members)
        which = f"any of its {count} limit states" if count > 1 else "its one limit state"
        minimum = "" if factor is None else f"; minimum factor of safety {wording.factor(state)}"
        return f"fails if {which} does{minimum}"
    if state.load is None and state.resistance is None:
        margin = f"safety margin {wording.significant(state.margin)}"
        return f"{'no safety margin' if state.margin is None else margin} at the mean values"
    lead = "no factor of safety" if factor is None else f"factor of safety {wording.factor(state)}"
    load = wording.with_unit(wording.significant(state.load), state.unit)
    return f"{lead} (resistance {wording.significant(state.resistance)}, load {load})"


def sentences(state: LimitStateResult) -> list[str]:
    """The comparison's note, what a shortcut assumed, and why a method gave no result."""
    said = [state.caveat] if state.caveat else []
    said += [state.comparison.note] if state.comparison else []
    if (spread := state.answer.uncertain_means) and spread.averaged_pf_cov is not None:
        said.append(_AVERAGED_FIRST)
    for method, found in state.methods.items():
        label = wording.label(method)
        if found.dominance is not None:
            said.append(
                f"{label} assumes that its one input gives {100 * found.dominance:.0f} % of the "
                f"variance; its β is {wording.fixed(found.ratio_to_fosm, 2)} times FOSM's on R − S."
            )
        if found.surrogate_error is not None and not math.isnan(found.surrogate_error):
            said.append(
                f"{label}'s own error, tested near failure: {found.surrogate_error:.2g} in β."
            )
        if found.pf_bounds:
            said.append(f"Ditlevsen's bounds on {label}'s Pf: {wording.interval(found.pf_bounds)}.")
        if found.status != "ok":
            said.append(f"{label} {found.status}: {found.message}.")
    return said
