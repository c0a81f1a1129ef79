"""The HTML report: one self-contained page, and each of its figures as files."""

import warnings
from collections.abc import Callable

from ot_slope.models.capabilities import SliceTable
from ot_slope.report import (
    assumptions,
    fragility,
    input_tables,
    listed_inputs,
    model_details,
    outline,
    overview,
    settings,
    slice_table,
    summary,
    sweep_and_design,
    tables,
    updating,
)
from ot_slope.report.figures import beta, convergence, histograms, importance, standard_space
from ot_slope.report.figures.fragility import curves
from ot_slope.report.figures.of_model import of_model
from ot_slope.report.figures.subject import NothingToDraw, Plot, Subject
from ot_slope.report.figures.sweep_and_design import design, sweep_beta, sweep_pf
from ot_slope.report.figures.uncertain_means import mean_and_cov
from ot_slope.report.files import FIGURE_MARK, PAGE_FILE
from ot_slope.report.grouped_warnings import grouped_warnings
from ot_slope.report.html import render
from ot_slope.report.images import Gallery, Image
from ot_slope.report.run_output import RunOutput
from ot_slope.study.result import distinct, governing_first

_DETAILED = 3  # limit states with tables and figures of their own; the others have a row
_LEADING = 6  # inputs with a histogram, besides any that were measured
_OF_LIMIT_STATE = {
    "factor-of-safety": histograms.factor_of_safety,
    "standard-space": standard_space.standard_space,
    "convergence": convergence.running_estimate,
    "importance": importance.stacked_bars,
}


def page_files(output: RunOutput) -> dict[str, bytes]:
    gallery, result = Gallery(), output.result
    states = governing_first(result.limit_states)
    alike = distinct(states)
    detailed = {name: states[name] for name in list(alike)[:_DETAILED]}

    def drawn(
        make: Callable[[Subject], Plot], kind: str, name: str | None = None, case: str = ""
    ) -> Image | None:
        """None if the run has nothing for this figure."""
        try:
            plot = make(Subject(output, case, name))
        except NothingToDraw:
            return None
        return gallery.add(plot, (kind, name or "", case and "case", case))

    inputs = {name: drawn(histograms.of_input, "input", name) for name in result.variables}
    leading = [inputs.pop(name) for name in _worth_showing(output)]
    of_states = [
        {kind: drawn(make, kind, name) for kind, make in _OF_LIMIT_STATE.items()}
        for name in detailed
    ]
    further = [*(image for own in of_states[1:] for image in own.values()), *inputs.values()]
    # The template calls for its own tables and sentences; the figures are also wanted as files.
    page = render(
        "report.html",
        assumptions=assumptions,
        fragility=fragility,
        listed_inputs=listed_inputs,
        settings=settings,
        slice_table=slice_table,
        input_tables=input_tables,
        model_details=model_details,
        outline=outline,
        overview=overview,
        summary=summary,
        sweep_and_design=sweep_and_design,
        tables=tables,
        updating=updating,
        output=output,
        result=result,
        states=states,
        alike=alike,
        mark=FIGURE_MARK,
        warnings=grouped_warnings(result),
        drawings=[drawn(of_model, "", own.name) for own in output.case_data().drawings],
        indices=drawn(beta.by_method, "beta"),
        detailed=detailed,
        figures=of_states[0] if of_states else {},
        histograms=leading,
        further=list(filter(None, further)),
        updated_inputs=[
            drawn(histograms.updated_input, "updated", name) for name in result.variables
        ],
        case_drawings={
            case: [drawn(of_model, "", name, case) for name in names]
            for case in result.cases
            if (names := _changed_drawings(output, case))
        },
        sweep_figures={
            name: [drawn(sweep_beta, "sweep-beta", name), drawn(sweep_pf, "sweep-pf", name)]
            for name in list(result.along_sweep)[:_DETAILED]
        },
        fragility_figure=drawn(curves, "fragility-curves"),
        design_figure=drawn(design, "design"),
        uncertain_means=drawn(mean_and_cov, "uncertain-means") if result.cases else None,
        by_case=drawn(beta.by_case, "beta-by-case") if result.cases else None,
        slices=_governing_slices(output),
    )
    if gallery.lacks_glyphs:
        warnings.warn(
            "no installed font has some letters of the figures, so the PNG files show boxes; the "
            "page and the SVG files do not. For Japanese, install ot-slope's extra `japanese`",
            stacklevel=2,
        )
    return {PAGE_FILE: page.encode(errors="replace"), **gallery.files}


def _worth_showing(output: RunOutput) -> list[str]:
    """The inputs that drive the governing limit state, and any that were measured."""
    result, inputs = output.result, output.case_data().inputs
    ranked = result.limit_states[result.governing].ranked_variables if result.governing else []
    leading = list(dict.fromkeys([*ranked, *result.variables]))[:_LEADING]
    measured = [name for name, own in inputs.items() if own.density and own.density.measured]
    return [name for name in result.variables if name in leading + measured]


def _changed_drawings(output: RunOutput, case: str) -> list[str]:
    base = [own.data for own in output.case_data().drawings]
    own = output.case_data(case).drawings
    return [drawing.name for drawing in own if drawing.each_case and drawing.data not in base]


def _governing_slices(output: RunOutput) -> list[tuple[str, SliceTable]]:
    """The governing case's governing surface, with its slices; slices.csv has the rest."""
    case = output.result.worst_case
    slices = output.case_data(case).slices or {}
    states = governing_first(output.result.all_cases[case].limit_states)
    return [(name, slices[name]) for name in states if name in slices][:1]
