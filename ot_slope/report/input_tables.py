"""The page's tables of inputs."""

from collections.abc import Iterator
from typing import NamedTuple

from ot_slope.models.input_labels import of_input
from ot_slope.report import wording
from ot_slope.report.listed_inputs import value_text, with_variables
from ot_slope.report.run_output import RunOutput
from ot_slope.report.tables import TextTable
from ot_slope.study.figure_data import InputData

_UNKNOWN = InputData("", None, (None, None), None, None, [], None)  # in a JSON result alone
_CERTAIN = "COV of the mean 0"
_COLUMNS = {"cdf": "Cumulative probability", "return_periods": "Return period (years)"}


def random_inputs(output: RunOutput) -> TextTable:
    rows, inputs = [], []
    listed = {own.name: own.label for own in output.case_data().listing or ()}
    for name, variable in output.result.variables.items():
        about, sd = output.case_data().inputs.get(name, _UNKNOWN), variable.sd
        mean = wording.beside(variable.mean, sd)
        cov = sd / abs(mean) if mean else None
        uses = "; ".join(listed.get(use) or of_input(use) for use in about.used_as)
        name = output.label(name).text + (f" (as {uses})" if uses else "")
        moments = wording.significant(mean), wording.significant(sd), wording.significant(cov, 3)
        kind = _kind(variable.dist, about)
        rows.append([name, about.unit or wording.ABSENT, kind, *moments])
        inputs.append(about)
    header = ["Random input", "Unit", "Distribution", "Mean", "Standard deviation", "COV"]
    return _input_table(header, rows, inputs)


def fixed_inputs(output: RunOutput) -> TextTable:
    """Those that the model's own tables do not list."""
    data = output.case_data()
    listed = {own.name for own in data.listing or ()}
    fixed = {n: own for n, own in data.inputs.items() if own.value is not None and n not in listed}
    rows = [
        [of_input(name), about.unit or wording.ABSENT, wording.significant(about.value, 6)]
        for name, about in fixed.items()
    ]
    return _input_table(["Fixed input", "Unit", "Value"], rows, list(fixed.values()))


def _input_table(header: list[str], rows: list[list[str]], inputs: list[InputData]) -> TextTable:
    for title, cells in {
        "Scales of fluctuation θx, θy": [_scales(about) for about in inputs],
        "COV of the mean": [f"{own.mean_cov:.3g}" if own.mean_cov else "" for own in inputs],
        "COV of the variance": [
            f"{own.variance_cov:.3g}" if own.variance_cov else "" for own in inputs
        ],
    }.items():
        if any(cells):
            header = [*header, title]
            rows = [[*row, cell or wording.ABSENT] for row, cell in zip(rows, cells, strict=True)]
    return TextTable(header, rows)


def tabulated(output: RunOutput) -> Iterator[TextTable]:
    for name, about in output.case_data().inputs.items():
        if about.tabulated:
            headings = _COLUMNS | {"values": wording.heading("Value", about.unit)}
            rows = [[headings[key], value_text(own)] for key, own in about.tabulated.items()]
            yield TextTable(["Tabulated distribution", output.label(name).text], rows)


def correlations(output: RunOutput) -> TextTable:
    rows = [
        [f"{output.label(a).text} and {output.label(b).text}", f"{rho:g}"]
        for a, b, rho in output.case_data().correlations
    ]
    return TextTable(["Correlation", "Pearson's ρ"], rows)


class _Described(NamedTuple):
    label: str
    value: str  # or its distribution
    uncertainty: str = _CERTAIN  # of its mean


def case_changes(output: RunOutput) -> TextTable:
    base, rows = _described(output, ""), []
    for case in output.result.cases:
        own, altered = _described(output, case), []
        for key, now in own.items():
            pairs = zip(now[1:], base.get(key, _Described("", ""))[1:], strict=True)
            if changes := [part for part, was in pairs if part != was]:
                altered.append(f"{now.label} {', '.join(changes)}")
        altered += [f"no {was.label}" for key, was in base.items() if key not in own]
        rows += [[case, "; ".join(altered)]] if altered else []
    return TextTable(["Case", "Inputs that differ from the base case"], rows)


def _described(output: RunOutput, case: str) -> dict[object, _Described]:
    """Two entries of different lists may share a label, so that is no key."""
    variables, data = output.result.all_cases[case].variables, output.case_data(case)
    labels = {name: of_input(name) for name in data.inputs}
    described: dict[object, _Described] = {}
    for given in data.listing or ():
        if given.name in data.inputs:
            labels[given.name] = given.label
        else:
            text = with_variables(given, given.shown_unit)
            described[given.name or (given.group, given.path)] = _Described(given.label, text)
    for name, about in data.inputs.items():
        # A variable has a unit only where it is used bare, which a case may change.
        unit = output.case_data().inputs.get(name, about).unit
        if own := variables.get(name):
            mean, sd = (
                wording.with_unit(wording.significant(wording.beside(x, own.sd)), unit)
                for x in (own.mean, own.sd)
            )
            text = f"{_kind(own.dist, about)}, mean {mean}, sd {sd}"
            text += f", scales of fluctuation {_scales(about)}" if about.scales else ""
        else:
            text = wording.with_unit(wording.significant(about.value, 6), unit)
        of_variance = f", of the variance {about.variance_cov:g}" if about.variance_cov else ""
        uncertainty = f"COV of the mean {about.mean_cov or 0:g}{of_variance}"
        described[name] = _Described(labels[name], text, uncertainty)
    for first, second, rho in data.correlations:
        pair = " and ".join(labels.get(name, name) for name in (first, second))
        described["correlation", first, second] = _Described(f"correlation of {pair}", f"{rho:g}")
    return described


def _scales(about: InputData) -> str:
    return ", ".join(f"{scale:g} m" for scale in about.scales or ())


def _kind(dist: str, about: InputData) -> str:
    """All of a distribution but its moments."""
    ends = zip(("from", "to"), about.bounds, strict=True)
    said = wording.distribution(dist)
    said += "".join(f" {word} {bound:g}" for word, bound in ends if bound is not None)
    said += "" if about.mode is None else f", mode {about.mode:g}"
    return said + f", from {about.tests} tests" * bool(about.tests)
