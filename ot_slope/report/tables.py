"""The tables of a result as cells of text, for the terminal and the page alike."""

from dataclasses import dataclass

from ot_slope.report import wording
from ot_slope.report.records import Data, ranked_variables

_LEAST_SHARE = 0.0005  # a smaller one prints as zero, and is often sampling's noise


@dataclass(frozen=True)
class TextTable:
    """The first column names the row; the others hold figures."""

    header: list[str]
    rows: list[list[str]]


def methods_table(entry: Data) -> TextTable:
    comparison = entry.get("comparison", {})
    rows = []
    for method, result in entry["methods"].items():
        delta = wording.fixed(comparison.get("delta_beta", {}).get(method), sign="+")
        figures = [
            wording.fixed(result.get("beta")),
            wording.pf_of(result),
            wording.interval_of(result),
            "ref." if comparison.get("reference") == method else delta,
        ]
        rows.append(
            [
                wording.label(method),
                *(figures if result["status"] == "ok" else [result["status"], "", "", ""]),
                f"{result['evaluations']:,}",
                wording.duration(result["seconds"]),
            ]
        )
    return TextTable(["Method", "β", "Pf", "95 % interval", "Δβ", "Calls", "Time"], rows)


def uncertain_means_table(entry: Data) -> TextTable:
    rows = [
        [wording.label(method), *wording.uncertain_means_of(result)]
        for method, result in entry["methods"].items()
        if "uncertain_means" in result
    ]
    return TextTable(["With uncertain means", "Mean Pf", "cov of Pf"], rows)


def importance_table(entry: Data, most: int | None = None) -> TextTable:
    """Shares by method, largest first, beside FORM's design point; the least are summed."""
    shares = {m: r["importance"] for m, r in entry["methods"].items() if r.get("importance")}
    form = entry["methods"].get("form", {})
    extras = {
        title: form[key]
        for title, key in (("Design value", "design_point"), ("/ mean", "partial_factors"))
        if key in form
    }
    # A variable with no share at all belongs to another limit state.
    names = [n for n in ranked_variables(entry) if any(by.get(n) for by in shares.values())]
    shown = [n for n in names if any(by.get(n, 0) >= _LEAST_SHARE for by in shares.values())][:most]
    if len(names) - len(shown) == 1:
        shown = names
    rows = [
        [
            name,
            *(wording.share(column.get(name)) for column in shares.values()),
            *(wording.significant(column.get(name)) for column in extras.values()),
        ]
        for name in shown
    ]
    if rest := [name for name in names if name not in shown]:
        sums = [sum(column.get(name, 0) for name in rest) for column in shares.values()]
        rows.append([f"{len(rest)} others", *map(wording.share, sums), *[""] * len(extras)])
    return TextTable(["Importance", *wording.headings(shares), *extras], rows)


def sobol_table(entry: Data, most: int | None = None) -> TextTable:
    """Largest total index first. The indices do not sum to 1, so the least are left out."""
    result: Data = next((r for r in entry["methods"].values() if r.get("total_order")), {})
    first, total = result.get("first_order", {}), result.get("total_order", {})
    ranked = sorted(filter(total.get, total), key=lambda name: -total[name])
    rows = [[n, wording.fixed(first.get(n)), wording.fixed(total[n])] for n in ranked[:most]]
    if rest := ranked[len(rows) :]:
        rows.append([f"{len(rest)} others, each", "", f"≤ {wording.fixed(total[rest[0]])}"])
    return TextTable(["Sobol index", "First order", "Total"], rows)


def members_table(entry: Data, most: int | None = None) -> TextTable:
    """Each member's share of a system's Pf, largest first; the least are summed."""
    shares = {m: r["member_shares"] for m, r in entry["methods"].items() if "member_shares" in r}
    totals = {n: sum(by.get(n, 0) for by in shares.values()) for n in entry.get("members", ())}
    ranked = sorted(totals, key=lambda name: -totals[name]) if shares else []
    rows = [[n, *(wording.share(by.get(n)) for by in shares.values())] for n in ranked[:most]]
    if rest := ranked[len(rows) :]:
        sums = [sum(by.get(name, 0) for name in rest) for by in shares.values()]
        rows.append([f"{len(rest)} others", *map(wording.share, sums)])
    return TextTable(["Share of Pf", *map(wording.label, shares)], rows)


def at_the_means(entry: Data) -> str:
    if members := entry.get("members"):
        fails = f"fails if any of its {len(members)} members does"
        fails = fails if len(members) > 1 else "fails if its one member does"
        if (least := entry["factor_of_safety"]) is None:
            return fails
        return f"{fails}; least factor of safety {wording.fixed(least)}"
    if entry["load"] is None and entry["resistance"] is None:
        return f"margin {wording.significant(entry['margin'])} at the means"
    factor, unit = entry["factor_of_safety"], entry.get("unit", "")
    verdict = (
        "no factor of safety" if factor is None else f"factor of safety {wording.fixed(factor)}"
    )
    resistance, load = (wording.significant(entry[key]) for key in ("resistance", "load"))
    return f"{verdict} (R {resistance}, S {load}{unit and ' '}{unit})"


def sentences(entry: Data) -> list[str]:
    """The comparison's note, what a shortcut assumed, and why a method gave no figures."""
    note = [entry["comparison"]["note"]] if "comparison" in entry else []
    note += [
        f"{wording.label(method)} takes a dominance ratio of {100 * result['dominance']:.0f} %; "
        f"its β is {result['ratio_to_fosm']:.2f} times Cornell's."
        for method, result in entry["methods"].items()
        if "dominance" in result
    ]
    note += [
        f"Ditlevsen's bounds on {wording.label(method)}'s Pf: "
        f"{' to '.join(map(wording.probability, result['pf_bounds']))}."
        for method, result in entry["methods"].items()
        if "pf_bounds" in result
    ]
    return note + [
        f"{wording.label(method)} {result['status']}: {result['message']}."
        for method, result in entry["methods"].items()
        if result["status"] != "ok"
    ]
