"""Fragility curves as tables and sentences."""

from ot_slope.methods.result import bound_text
from ot_slope.report import wording
from ot_slope.report.tables import Labeller, TextTable
from ot_slope.study.result import FragilityResult

NOTE = "Each Pf is the one that the summary would quote with the variable held at that value."


def curve_tables(found: FragilityResult, label: Labeller) -> dict[str, TextTable]:
    """By limit state; the last row is the total over the variable's distribution."""
    rows, tables = [*(f"{value:.4g}" for value in found.values), "Total"], {}
    for name, curve in found.limit_states.items():
        bounds = curve.pf_bound or [None] * len(found.values)
        pfs = zip([*curve.pf, curve.total.pf], [*bounds, None], strict=True)
        columns = {
            "β": [wording.fixed(beta, 2) for beta in (*curve.beta, curve.total.beta)],
            "Pf": [bound_text(bound) if bound else wording.probability(pf) for pf, bound in pfs],
        }
        if curve.pf_before and curve.total_before:
            before = [*curve.pf_before, curve.total_before.pf]
            columns["Pf before the observations"] = [
                wording.probability(pf or None) for pf in before
            ]
        tables[name] = TextTable.of(label(found.vary).heading, rows, columns)
    return tables
