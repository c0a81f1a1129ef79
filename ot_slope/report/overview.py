"""Tables that span a whole study: its limit states, inputs and cases."""

import re
from collections.abc import Iterable

from ot_slope.report import records, wording
from ot_slope.report.record import Record
from ot_slope.report.records import Data
from ot_slope.report.tables import TextTable

MANY_LIMIT_STATES = 10  # from here on, the terminal sums them up
_NUMBER = re.compile(r"(\d+(?:[,.]\d+)*)")
_LONG_TITLE = 14  # letters, past which the standard four need short headings at 80 columns
_CERTAIN = "mean_cov 0"
_AGREE = {True: "yes", False: "no", None: wording.ABSENT}


def side_by_side(title: str, named: list[tuple[str, Data]], brief: bool = False) -> TextTable:
    """A row for each named limit state: its factor of safety, β by method, and the Pf to trust.

    `brief` gives the β of the trusted method alone, to fit a terminal.
    """
    entries = [entry for _, entry in named]
    methods = list(dict.fromkeys(method for entry in entries for method in entry["methods"]))
    methods = list(filter(wording.gives_pf, methods))
    best = [records.best_method(entry) for entry in entries]
    trusted = [entry["methods"].get(m, {}) for entry, m in zip(entries, best, strict=True)]
    columns = {"FS": [wording.fixed(entry["factor_of_safety"]) for entry in entries]}
    if methods and brief:
        columns["Method"] = [wording.label(m) if m else wording.ABSENT for m in best]
        columns["β"] = [wording.beta_of(result) for result in trusted]
    for method, heading in (
        ()
        if brief
        else zip(methods, wording.headings(methods, len(title) > _LONG_TITLE), strict=True)
    ):
        indices = [wording.beta_or_status(entry["methods"].get(method, {})) for entry in entries]
        columns[f"β {heading}"] = indices
    if methods:
        columns["Pf"] = [wording.pf_of(result) for result in trusted]
    if any("uncertain_means" in result for result in trusted):
        means, covs = zip(*map(wording.uncertain_means_of, trusted), strict=True)
        columns |= {"Mean Pf": list(means), "cov of Pf": list(covs)}
    if len(methods) > 1:
        columns["Agree"] = [_AGREE[entry.get("comparison", {}).get("agree")] for entry in entries]
    rows = zip((name for name, _ in named), *columns.values(), strict=True)
    return TextTable([title, *columns], [list(row) for row in rows])


def gathered_warnings(data: Data) -> list[str]:
    """The warnings, with one line for those that differ only in their limit state."""
    owners: dict[tuple[str, str], list[str]] = {}
    starts = {
        (f"case {case}: " if case else "", name) for case, name, _ in records.limit_states(data)
    }
    starts |= {("design: ", name) for name in data.get("design", {}).get("limit_states", ())}
    starts |= {
        (f"{data['swept']['vary']} at {point['value']:g}: ", name)
        for point in data.get("sweep", ())
        for name in point["limit_states"]
    }
    longest_first = sorted(starts, key=lambda start: -len("".join(start)))
    for warning in data["warnings"]:
        for case, name in longest_first:
            if warning.startswith(start := f"{case}{name}: "):
                owners.setdefault((case, warning.removeprefix(start)), []).append(name)
                break
        else:
            owners[warning, ""] = []
    if len(data["limit_states"]) >= MANY_LIMIT_STATES:
        owners = _with_ranges(owners)
    return [
        f"{start}{_listed(names)}: {text}" if names else start
        for (start, text), names in owners.items()
    ]


def _with_ranges(owners: dict[tuple[str, str], list[str]]) -> dict[tuple[str, str], list[str]]:
    """Warnings that differ only in their first number become one, which gives its range."""
    alike: dict[tuple[str, str, str], dict[str, list[str]]] = {}
    for (start, text), names in owners.items():
        before, number, after = (*_NUMBER.split(text, maxsplit=1), "", "")[:3]
        # Only a count or a percentage reads well as a range.
        if not after.startswith((" of ", " %")):
            before, number, after = text, "", ""
        alike.setdefault((start, before, after), {})[number] = names
    merged = {}
    for (start, before, after), by_number in alike.items():
        numbers = sorted(by_number, key=lambda number: float(number.replace(",", "") or 0))
        span = " to ".join(dict.fromkeys((numbers[0], numbers[-1])))
        merged[start, before + span + after] = [n for names in by_number.values() for n in names]
    return merged


def _listed(names: list[str]) -> str:
    rest = len(names[2 * MANY_LIMIT_STATES :])
    return ", ".join(names[: 2 * MANY_LIMIT_STATES]) + (f" and {rest} more" if rest else "")


def cases_tables(data: Data, brief: bool = False) -> dict[str, TextTable]:
    """For each limit state, the governing one first, a row for each case; none without cases."""
    entries: dict[str, list[tuple[str, Data]]] = {name: [] for name in records.by_severity(data)}
    for case, name, entry in records.limit_states(data):
        entries.setdefault(name, []).append((case or wording.BASE_CASE, entry))
    return {n: side_by_side("Case", named, brief) for n, named in entries.items() if data["cases"]}


def random_inputs(record: Record) -> TextTable:
    rows = []
    for name, variable in record.data["variables"].items():
        about = record.exhibit("", "inputs", name) or {}
        mean, sd = variable["mean"], variable["sd"]
        rows.append(
            [
                name + (f" (as {', '.join(about['used_as'])})" if about.get("used_as") else ""),
                about.get("unit") or wording.ABSENT,
                variable["dist"] + _bounds(about),
                wording.significant(mean),
                wording.significant(sd),
                wording.significant(sd / abs(mean) if mean and abs(mean) > 1e-9 * sd else None, 3),
            ]
        )
    table = TextTable(["Random input", "Unit", "Distribution", "Mean", "sd", "cov"], rows)
    scales = [_scales(record.exhibit("", "inputs", n) or {}) for n in record.data["variables"]]
    if any(scales):
        rows = [[*row, own or wording.ABSENT] for row, own in zip(rows, scales, strict=True)]
        table = TextTable([*table.header, "Scales of fluctuation θx, θy"], rows)
    return _with_mean_cov(table, record, record.data["variables"])


def fixed_inputs(record: Record) -> TextTable:
    inputs = record.exhibit("", "inputs") or {}
    fixed = {name: about for name, about in inputs.items() if about["value"] is not None}
    rows = [
        [name, about["unit"] or wording.ABSENT, wording.significant(about["value"], 6)]
        for name, about in fixed.items()
    ]
    return _with_mean_cov(TextTable(["Fixed input", "Unit", "Value"], rows), record, fixed)


def _with_mean_cov(table: TextTable, record: Record, names: Iterable[str]) -> TextTable:
    """With one more column, if any of these inputs has an uncertain mean."""
    covs = [record.exhibit("", "inputs", name, "mean_cov") for name in names]
    if not any(covs):
        return table
    rows = [[*row, wording.significant(cov, 3)] for row, cov in zip(table.rows, covs, strict=True)]
    return TextTable([*table.header, "cov of the mean"], rows)


def correlations(record: Record) -> TextTable:
    pairs = record.exhibit("", "correlations") or []
    return TextTable(["Correlation", "Pearson's ρ"], [[f"{a}, {b}", f"{r:g}"] for a, b, r in pairs])


def case_changes(record: Record) -> TextTable:
    """What each case alters among the inputs."""
    base, rows = _described(record, ""), []
    for case in record.data["cases"]:
        altered = []
        for name, (value, doubt) in _described(record, case).items():
            was, doubted = base.get(name, ("", _CERTAIN))
            changes = [value] * (value != was) + [doubt] * (doubt != doubted)
            altered += [f"{name} {', '.join(changes)}"] if changes else []
        rows += [[case, "; ".join(altered)]] if altered else []
    return TextTable(["Case", "Inputs that differ"], rows)


def _described(record: Record, case: str) -> dict[str, tuple[str, str]]:
    """Each input's value or distribution, and the uncertainty of its mean."""
    variables = records.parts(record.data)[case]["variables"]
    described = {}
    for name, about in (record.exhibit(case, "inputs") or {}).items():
        if name in variables:
            moments = ", ".join(
                f"{key} {wording.significant(value)}"
                for key, value in variables[name].items()
                if key != "dist"
            )
            text = f"{variables[name]['dist']}{_bounds(about)}, {moments}"
            text += f", scales of fluctuation {_scales(about)}" if _scales(about) else ""
        else:
            text = f"{wording.significant(about['value'], 6)} {about['unit']}".strip()
        described[name] = (
            text,
            f"mean_cov {about['mean_cov']:g}" if about.get("mean_cov") else _CERTAIN,
        )
    return described


def _scales(about: Data) -> str:
    return ", ".join(f"{scale:g} m" for scale in about.get("scales") or ())


def _bounds(about: Data) -> str:
    ends = zip(("from", "to"), about.get("bounds", ()), strict=False)
    return "".join(f" {word} {bound:g}" for word, bound in ends if bound is not None)
