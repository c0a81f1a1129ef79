"""The title block and the analysis' settings, under their labels."""

from ot_slope.report import wording
from ot_slope.report.listed_inputs import value_text
from ot_slope.report.run_output import RunOutput

_TITLE_BLOCK = {
    "project": "Project",
    "revision": "Revision",
    "reference_period": "Reference period",
    "author": "Prepared by",
    "checker": "Checked by",
}
_SETTINGS = {
    "margin": "Safety margin",
    "pem_skewness": "PEM heeds skewness",
    "budget": "Budget of calls",
    "average_first": "Means averaged first",
    "target_beta": "Target β",
    "target_pf": "Target Pf",
}


def title_block(output: RunOutput) -> dict[str, str]:
    given = output.result.report or {}
    return {label: given[key] for key, label in _TITLE_BLOCK.items() if given.get(key)}


def analysis(output: RunOutput) -> dict[str, str]:
    settings = output.case_data().analysis or {"seed": output.result.seed}
    if not any(state.whole_slope for *_, state in output.result.every_limit_state()):
        settings = dict(pair for pair in settings.items() if pair != ("whole_slope", True))
    if "methods" in settings:
        settings = settings | {"methods": ", ".join(map(wording.label, settings["methods"]))}
    return {
        _SETTINGS.get(key, wording.capital(key.replace("_", " "))): (
            str(value) if key == "seed" else value_text(value) or "none"
        )
        for key, value in settings.items()
        if value not in (None, [])
    }
