"""HTML from templates, with every value escaped."""

from functools import cache
from typing import Any

import jinja2

from ot_slope.report import records, tables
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
    sections = [
        {
            "case": case,
            "name": name,
            "means": tables.at_the_means(entry),
            "tables": [tables.methods_table(entry), tables.importance_table(entry, most=10)],
            "sentences": tables.sentences(entry),
        }
        for case, name, entry in records.limit_states(data)
    ]
    return render("notebook.html", data=data, sections=sections)
