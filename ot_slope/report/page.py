"""The HTML report: one self-contained page, and each of its figures as files."""

import warnings
from collections.abc import Callable

from ot_slope.report import (
    fragility,
    input_tables,
    model_details,
    outline,
    overview,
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

_ILLUSTRATED = 3  # limit states with figures of their own; the others have their tables
_OF_LIMIT_STATE = {
    "factor-of-safety": histograms.factor_of_safety,
    "standard-space": standard_space.standard_space,
    "convergence": convergence.running_estimate,
    "importance": importance.stacked_bars,
}


def page_files(output: RunOutput) -> dict[str, bytes]:
    gallery, result = Gallery(), output.result
    states = governing_first(result.limit_states)

    def drawn(
        make: Callable[[Subject], Plot], kind: str, name: str | None = None, case: str = ""
    ) -> Image | None:
        """None if the run has nothing for this figure."""
        try:
            plot = make(Subject(output, case, name))
        except NothingToDraw:
            return None
        return gallery.add(plot, (kind, name or "", case and "case", case))

    # The template calls for its own tables and sentences; the figures are also wanted as files.
    page = render(
        "report.html",
        fragility=fragility,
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
        alike=distinct(states),
        mark=FIGURE_MARK,
        warnings=grouped_warnings(result),
        drawings=[drawn(of_model, "", own.name) for own in output.case_data().drawings],
        indices=drawn(beta.by_method, "beta"),
        figures={
            name: {kind: drawn(make, kind, name) for kind, make in _OF_LIMIT_STATE.items()}
            for name in list(distinct(states))[:_ILLUSTRATED]
        },
        histograms=[drawn(histograms.of_input, "input", name) for name in result.variables],
        updated_inputs=[
            drawn(histograms.updated_input, "updated", name) for name in result.variables
        ],
        case_drawings={
            case: [drawn(of_model, "", name, case) for name in names]
            for case in result.cases
            if (names := [own.name for own in output.case_data(case).drawings if own.each_case])
        },
        sweep_figures={
            name: [drawn(sweep_beta, "sweep-beta", name), drawn(sweep_pf, "sweep-pf", name)]
            for name in list(result.along_sweep)[:_ILLUSTRATED]
        },
        fragility_figure=drawn(curves, "fragility-curves"),
        design_figure=drawn(design, "design"),
        case_figures=[drawn(mean_and_cov, "uncertain-means"), drawn(beta.by_case, "beta-by-case")]
        if result.cases
        else [],
    )
    if gallery.lacks_glyphs:
        warnings.warn(
            "no installed font has some letters of the figures, so the PNG files show boxes; the "
            "page and the SVG files do not. For Japanese, install ot-slope's extra `japanese`",
            stacklevel=2,
        )
    return {PAGE_FILE: page.encode(errors="replace"), **gallery.files}
