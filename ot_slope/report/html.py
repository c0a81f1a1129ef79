"""HTML from templates, with every value escaped."""

from functools import cache
from typing import Any

import jinja2

from ot_slope.report import overview, records, sweep_and_design, tables, wording
from ot_slope.report.detail_tables import lines_and_tables
from ot_slope.report.details import detail_lines
from ot_slope.report.records import Data


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("ot_slope.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(**values)


def for_notebook(data: Data) -> str:
    cases = [
        {
            "name": case,
            "details": lines_and_tables(part["details"]),
            "limit_states": [_limit_state(*named) for named in part["limit_states"].items()],
        }
        for case, part in records.parts(data).items()
    ]
    return render(
        "notebook.html",
        data=data,
        description=wording.paragraphs(data.get("description", "")),
        cases=cases,
        compared=overview.cases_tables(data),
        sweep=sweep_and_design.sweep_tables(data),
        design=sweep_and_design.design_text(data),
    )


def _limit_state(name: str, entry: Data) -> dict[str, Any]:
    return {
        "name": name,
        "means": tables.at_the_means(entry),
        "details": detail_lines(entry["details"]),
        "tables": [
            tables.methods_table(entry),
            tables.uncertain_means_table(entry),
            tables.members_table(entry, most=10),
            tables.importance_table(entry, most=10),
            tables.sobol_table(entry, most=10),
        ],
        "sentences": tables.sentences(entry),
    }
