"""The HTML report: one self-contained page, and each of its figures as files."""

import warnings
from typing import Any

from ot_slope.report import overview, records, sweep_and_design, tables, wording
from ot_slope.report.detail_tables import across_limit_states, lines_and_tables
from ot_slope.report.details import detail_lines
from ot_slope.report.figures import (
    beta,
    convergence,
    histograms,
    importance,
    of_model,
    standard_space,
)
from ot_slope.report.figures.subject import Subject
from ot_slope.report.figures.sweep_and_design import design, sweep_beta, sweep_pf
from ot_slope.report.files import FIGURE_MARK, PAGE_FILE
from ot_slope.report.html import render
from ot_slope.report.images import Gallery
from ot_slope.report.record import Record
from ot_slope.report.records import Data

_ILLUSTRATED = 3  # limit states with figures of their own; the others have their tables
_LEADING_INPUTS = 3


def page_files(record: Record) -> dict[str, bytes]:
    gallery, data, whole = Gallery(), record.data, Subject(record)
    order = records.by_severity(data)
    entries = [(name, data["limit_states"][name]) for name in order]
    details, detail_tables = lines_and_tables(data["details"])
    page = render(
        "report.html",
        data=data,
        description=wording.paragraphs(data.get("description", "")),
        details=details,
        detail_tables=detail_tables,
        shared_details=across_limit_states(entries),
        exhibits=record.exhibits,
        analysis=record.exhibit("", "analysis") or {"seed": data.get("seed")},
        answer=_answer(data, order[0]) if order else None,
        mark=FIGURE_MARK,
        warnings=overview.gathered_warnings(data),
        unranked=[n for n, entry in entries if entry["methods"] and not records.best_method(entry)],
        worst_case=_worst_case(data),
        drawings=[
            gallery.add(of_model.of_model, Subject(record, name=name), name)
            for name in of_model.names(whole)
        ],
        indices=gallery.add(beta.by_method, whole, "beta"),
        summary=overview.side_by_side("Limit state", entries) if len(order) > 1 else None,
        limit_states=[
            _limit_state(Subject(record, name=name), gallery if rank < _ILLUSTRATED else None)
            for rank, name in enumerate(order)
        ],
        inputs=[
            table(record)
            for table in (overview.random_inputs, overview.correlations, overview.fixed_inputs)
        ],
        histograms=[
            gallery.add(histograms.of_input, Subject(record, name=name), "input", name)
            for name in data["variables"]
        ],
        changes=overview.case_changes(record),
        case_drawings={
            case: [
                gallery.add(of_model.of_model, Subject(record, case, name), name, "case", case)
                for name in names
            ]
            for case in data["cases"]
            if (names := of_model.to_compare(Subject(record, case)))
        },
        cases=overview.cases_tables(data),
        sweep=sweep_and_design.sweep_tables(data),
        sweep_note=sweep_and_design.SWEEP_NOTE,
        sweep_figures={
            name: [
                gallery.add(make, Subject(record, name=name), kind, name)
                for kind, make in (("sweep-beta", sweep_beta), ("sweep-pf", sweep_pf))
            ]
            for name in list(records.along_sweep(data))[:_ILLUSTRATED]
        },
        design=sweep_and_design.design_text(data),
        design_figure=gallery.add(design, whole, "design"),
        case_indices=gallery.add(beta.by_case, whole, "beta-by-case") if data["cases"] else None,
    )
    if gallery.lacks_glyphs:
        warnings.warn(
            "no installed font has some letters of the figures, so the PNG files show boxes; the "
            "page and the SVG files do not. For Japanese, install ot-slope's extra `japanese`",
            stacklevel=2,
        )
    return {PAGE_FILE: page.encode(errors="replace"), **gallery.files}


def _answer(data: Data, name: str) -> dict[str, Any]:
    entry = data["limit_states"][name]
    method = records.best_method(entry)
    result = entry["methods"].get(method, {})
    # FORM ranks the inputs where it matters, at the point of failure.
    ranking = next((m for m in ("form", method, *entry["methods"]) if _shares(entry, m)), None)
    shares = sorted(_shares(entry, ranking).items(), key=lambda item: -item[1])
    members = [member for member in records.by_severity(data) if member in entry.get("members", ())]
    return {
        "name": name,
        "members": members,
        "weakest": members[0] if members and method else None,
        "strength": _strength(entry),
        "attempted": bool(entry["methods"]),
        "method": method and wording.label(method),
        "beta": wording.beta_of(result),
        "pf": wording.pf_of(result),
        "interval": wording.interval_of(result),
        "uncertain_means": "uncertain_means" in result and wording.uncertain_means_of(result),
        "comparison": entry.get("comparison"),
        "ranking": ranking and wording.label(ranking),
        "leading": [(n, f"{100 * s:.0f} %") for n, s in shares[:_LEADING_INPUTS] if s >= 0.005],
    }


def _strength(entry: Data) -> tuple[str, str]:
    if "members" in entry:
        return "Least factor of safety", wording.fixed(entry["factor_of_safety"])
    if records.is_bare(entry):
        return "Margin at the means", wording.significant(entry["margin"])
    return "Factor of safety", wording.fixed(entry["factor_of_safety"])


def _shares(entry: Data, method: str | None) -> dict[str, float]:
    return entry["methods"].get(method, {}).get("importance", {})


def _worst_case(data: Data) -> dict[str, Any] | None:
    """The case that is most likely to fail, if that is not the study as written."""
    found = [
        (case, name, part["limit_states"][name])
        for case, part in records.parts(data).items()
        for name in records.by_severity(part)[:1]
    ]
    found.sort(key=lambda item: records.severity(item[2]))
    if not found or not found[0][0]:
        return None
    case, name, _ = found[0]
    return {"case": case, **_answer(data["cases"][case], name)}


def _limit_state(subject: Subject, gallery: Gallery | None) -> dict[str, Any]:
    entry, name = subject.entry, subject.limit_state
    figures = {
        "factor-of-safety": histograms.factor_of_safety,
        "standard-space": standard_space.standard_space,
        "convergence": convergence.running_estimate,
        "importance": importance.stacked_bars,
    }
    return {
        "name": name,
        "means": tables.at_the_means(entry),
        "methods": tables.methods_table(entry),
        "details": detail_lines(entry["details"]),
        "uncertain_means": tables.uncertain_means_table(entry),
        "sentences": tables.sentences(entry),
        "importance": tables.importance_table(entry, most=10),
        "members": tables.members_table(entry, most=10),
        "sobol": tables.sobol_table(entry, most=10),
        "illustrated": gallery is not None,
        "figures": {
            kind: gallery and gallery.add(make, subject, kind, name)
            for kind, make in figures.items()
        },
    }
