"""Tables that span a whole study: its limit states, inputs and cases."""

from ot_slope.report import records, wording
from ot_slope.report.record import Record
from ot_slope.report.records import Data
from ot_slope.report.tables import TextTable


def side_by_side(title: str, entries: list[tuple[str, Data]]) -> TextTable:
    """A row for each named limit state: its factor of safety, β by method, and the Pf to trust."""
    methods = list(dict.fromkeys(method for _, entry in entries for method in entry["methods"]))
    rows = []
    for name, entry in entries:
        results = entry["methods"]
        agree = entry.get("comparison", {}).get("agree")
        rows.append(
            [
                name,
                wording.fixed(entry["factor_of_safety"]),
                *(_index(results.get(method, {})) for method in methods),
                wording.pf_of(results.get(records.best_method(entry), {})),
                {True: "yes", False: "no", None: wording.ABSENT}[agree],
            ]
        )
    header = [title, "FS", *(f"β {wording.label(method)}" for method in methods), "Pf", "Agree"]
    kept = len(header) if methods else 2
    return TextTable(header[:kept], [row[:kept] for row in rows])


def _index(result: Data) -> str:
    return wording.beta_of(result) if "beta" in result else result.get("status", "")


def gathered_warnings(data: Data) -> list[str]:
    """The warnings, with one line for those that differ only in their limit state."""
    owners: dict[tuple[str, str], list[str]] = {}
    starts = {
        (f"case {case}: " if case else "", name) for case, name, _ in records.limit_states(data)
    }
    longest_first = sorted(starts, key=lambda start: -len("".join(start)))
    for warning in data["warnings"]:
        for case, name in longest_first:
            if warning.startswith(start := f"{case}{name}: "):
                owners.setdefault((case, warning.removeprefix(start)), []).append(name)
                break
        else:
            owners[warning, ""] = []
    return [
        f"{start}{', '.join(names)}: {text}" if names else start
        for (start, text), names in owners.items()
    ]


def cases_table(data: Data, limit_state: str) -> TextTable:
    entries = [
        (case or wording.BASE_CASE, entry)
        for case, name, entry in records.limit_states(data)
        if name == limit_state
    ]
    return side_by_side("Case", entries)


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
    return TextTable(["Random input", "Unit", "Distribution", "Mean", "sd", "cov"], rows)


def fixed_inputs(record: Record) -> TextTable:
    rows = [
        [name, about["unit"] or wording.ABSENT, wording.significant(about["value"], 6)]
        for name, about in (record.exhibit("", "inputs") or {}).items()
        if about["value"] is not None
    ]
    return TextTable(["Fixed input", "Unit", "Value"], rows)


def correlations(record: Record) -> TextTable:
    pairs = record.exhibit("", "correlations") or []
    return TextTable(["Correlation", "Pearson's ρ"], [[f"{a}, {b}", f"{r:g}"] for a, b, r in pairs])


def case_changes(record: Record) -> TextTable:
    """What each case alters among the inputs."""
    base, rows = _described(record, ""), []
    for case in record.data["cases"]:
        altered = [
            f"{name} {text}"
            for name, text in _described(record, case).items()
            if base.get(name) != text
        ]
        rows += [[case, "; ".join(altered)]] if altered else []
    return TextTable(["Case", "Inputs that differ"], rows)


def _described(record: Record, case: str) -> dict[str, str]:
    variables = records.parts(record.data)[case]["variables"]
    described = {}
    for name, about in (record.exhibit(case, "inputs") or {}).items():
        if name in variables:
            moments = ", ".join(
                f"{key} {wording.significant(value)}"
                for key, value in variables[name].items()
                if key != "dist"
            )
            described[name] = f"{variables[name]['dist']}{_bounds(about)}, {moments}"
        else:
            described[name] = f"{wording.significant(about['value'], 6)} {about['unit']}".strip()
    return described


def _bounds(about: Data) -> str:
    ends = zip(("from", "to"), about.get("bounds", ()), strict=False)
    return "".join(f" {word} {bound:g}" for word, bound in ends if bound is not None)
