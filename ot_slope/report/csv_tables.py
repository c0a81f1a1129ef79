"""The CSV files. To add a column, add it to one of the `_OF_` tables below."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import repeat
from typing import Any, TypeAlias

from ot_slope.methods.result import WHOLE_SLOPE, MethodResult, UncertainMeans
from ot_slope.study.figure_data import StudyData
from ot_slope.study.result import ComparedStudies, LimitStateResult, LimitStates, StudyResult

Row: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class _Run:
    """One method on one limit state."""

    method: str
    result: MethodResult
    name: str
    state: LimitStateResult
    system: MethodResult  # by the same method; empty if there is none

    @property
    def whole_slope(self) -> MethodResult:
        return self.state.whole_slope or MethodResult()


_NO_INTERVAL, _CERTAIN = (None, None), UncertainMeans(None, None)
# These follow limit_state and factor_of_safety in methods.csv, sweep.csv and compare.csv.
_OF_METHOD: dict[str, Callable[[_Run], Any]] = {
    "method": lambda run: run.method,
    "status": lambda run: run.result.status,
    "beta": lambda run: run.result.beta,
    "pf": lambda run: run.result.pf,
    "pf_low": lambda run: (run.result.pf_interval or _NO_INTERVAL)[0],
    "pf_high": lambda run: (run.result.pf_interval or _NO_INTERVAL)[1],
    "delta_beta": lambda run: run.state.delta_beta(run.method),
    "reference": lambda run: run.state.reference,
    "evaluations": lambda run: run.result.evaluations,
    "gradient_evaluations": lambda run: run.result.gradient_evaluations,
    "seconds": lambda run: run.result.seconds,
    "message": lambda run: run.result.message,
    "pf_mean": lambda run: (run.result.uncertain_means or _CERTAIN).pf_mean,
    "pf_cov": lambda run: (run.result.uncertain_means or _CERTAIN).pf_cov,
    "pf_bound_low": lambda run: (run.result.pf_bounds or _NO_INTERVAL)[0],
    "pf_bound_high": lambda run: (run.result.pf_bounds or _NO_INTERVAL)[1],
    "system_share": lambda run: (run.system.member_shares or {}).get(run.name),
    "whole_slope_beta": lambda run: run.whole_slope.beta,
    "whole_slope_pf": lambda run: run.whole_slope.pf,
    "whole_slope_pf_low": lambda run: (run.whole_slope.pf_interval or _NO_INTERVAL)[0],
    "whole_slope_pf_high": lambda run: (run.whole_slope.pf_interval or _NO_INTERVAL)[1],
    "updated_beta": lambda run: run.state.updated and run.state.updated.beta,
    "updated_pf": lambda run: run.state.updated and run.state.updated.pf,
}
# Fields of a method's result that have a value for each variable.
_OF_VARIABLE = ("importance", "first_order", "total_order", "failure_importance")
# Fields of a summary.
_OF_SUMMARY = (
    "limit_state",
    "factor_of_safety",
    "beta",
    "pf",
    "target_beta",
    "meets_target",
    "basis",
)
# Fields of the design.
_OF_DESIGN = (
    "vary", "status", "value", "factor", "method", "limit_state", "target_beta", "beta", "pf",
    "message",
)  # fmt: skip

METHOD_COLUMNS = ("case", "limit_state", "factor_of_safety", *_OF_METHOD)
IMPORTANCE_COLUMNS = (
    "case",
    "limit_state",
    "method",
    "variable",
    *_OF_VARIABLE,
    "whole_slope_importance",
)
SUMMARY_COLUMNS = ("case", *_OF_SUMMARY, "pf_low", "pf_high")
SWEEP_COLUMNS = ("vary", "value", *METHOD_COLUMNS[1:])
DESIGN_COLUMNS = (*_OF_DESIGN, "variable", "design_value", "partial_factor", "target_fs")
FRAGILITY_COLUMNS = (
    "vary",
    "limit_state",
    "value",
    "beta",
    "pf",
    "total_beta",
    "total_pf",
    "pf_before",
)
COMPARE_COLUMNS = ("study", "governs", *METHOD_COLUMNS[1:])
SLICE_COLUMNS = (
    "case", "limit_state", "x_left", "x_right", "weight", "base_angle", "base_length", "layer",
    "cohesion", "friction", "pore_pressure", "vertical_load", "horizontal_load", "driving_moment",
    "normal_stress", "shear_strength", "support_resistance", "shear_arm",
)  # fmt: skip


def _rows(states: LimitStates, **leading: Any) -> Iterator[Row]:
    """A row for each limit state and method; one with no method where none ran."""
    system = next((state.methods for state in states.values() if state.members), {})
    for name, state in states.items():
        start = leading | {"limit_state": name, "factor_of_safety": state.factor_of_safety}
        for method, result in state.methods.items():
            run = _Run(method, result, name, state, system.get(method, MethodResult()))
            yield start | {column: cell(run) for column, cell in _OF_METHOD.items()}
        if not state.methods:
            yield start | dict.fromkeys(_OF_METHOD)


def method_rows(result: StudyResult) -> list[Row]:
    cases = result.all_cases.items()
    return [row for name, case in cases for row in _rows(case.limit_states, case=name)]


def sweep_rows(result: StudyResult) -> list[Row]:
    vary, points = result.swept and result.swept.vary, result.sweep or ()
    return [row for at in points for row in _rows(at.limit_states, vary=vary, value=at.value)]


def importance_rows(result: StudyResult) -> list[Row]:
    return [
        {"case": case, "limit_state": name, "method": method, "variable": variable}
        | {column: (getattr(found, column) or {}).get(variable) for column in _OF_VARIABLE}
        | {"whole_slope_importance": state.importance.get(WHOLE_SLOPE, {}).get(variable)}
        for case, own in result.all_cases.items()
        for name, state in own.limit_states.items()
        for method, found in state.methods.items()
        for variable in found.importance or found.total_order or ()
    ]


def summary_rows(result: StudyResult) -> list[Row]:
    return [
        {"case": name}
        | {key: getattr(summary, key) for key in _OF_SUMMARY}
        | dict(zip(("pf_low", "pf_high"), summary.pf_interval or _NO_INTERVAL, strict=True))
        for name, case in result.all_cases.items()
        if (summary := case.summary)
    ]


def design_rows(result: StudyResult) -> list[Row]:
    """A row for each variable of the design point; one with no variable where there is none."""
    if not (design := result.design):
        return []
    start = dict.fromkeys(DESIGN_COLUMNS) | {
        key: getattr(design, key) for key in (*_OF_DESIGN, "target_fs")
    }
    ratios = design.partial_factors or {}
    return [
        start | {"variable": name, "design_value": value, "partial_factor": ratios.get(name)}
        for name, value in (design.design_point or {}).items()
    ] or [start]


def fragility_rows(result: StudyResult) -> list[Row]:
    if not (found := result.fragility):
        return []
    rows = (
        (found.vary, name, *point, curve.total.beta, curve.total.pf, before)
        for name, curve in found.limit_states.items()
        for *point, before in zip(
            found.values, curve.beta, curve.pf, curve.pf_before or repeat(None), strict=False
        )
    )
    return [dict(zip(FRAGILITY_COLUMNS, row, strict=True)) for row in rows]


def compare_rows(compared: ComparedStudies) -> list[Row]:
    """Every limit state of each study, and a row with the message of a study that did not run."""
    governing = [(study, name) for study, (name, _) in compared.governing.items()]
    return [
        row | {"governs": (study, row["limit_state"]) in governing}
        for study, result in compared.studies.items()
        for row in _rows(result.limit_states, study=study)
    ] + [
        dict.fromkeys(COMPARE_COLUMNS) | {"study": study, "status": "failed", "message": message}
        for study, message in compared.errors.items()
    ]


def slice_rows(data: StudyData | None) -> list[Row]:
    return [
        {"case": case, "limit_state": name} | row
        for case, own in (data.cases.items() if data else ())
        for name, table in (own.slices or {}).items()
        for row in table.rows
    ]


FILES = {
    "summary.csv": (SUMMARY_COLUMNS, summary_rows),
    "methods.csv": (METHOD_COLUMNS, method_rows),
    "importance.csv": (IMPORTANCE_COLUMNS, importance_rows),
    "sweep.csv": (SWEEP_COLUMNS, sweep_rows),
    "design.csv": (DESIGN_COLUMNS, design_rows),
    "fragility.csv": (FRAGILITY_COLUMNS, fragility_rows),
}
# These are written only if they have rows.
OPTIONAL = ("summary.csv", "sweep.csv", "design.csv", "fragility.csv")
