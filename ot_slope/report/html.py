"""HTML from templates, with every value escaped."""

from typing import Any

import jinja2

from ot_slope.report import wording

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("ot_slope.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(wording=wording, **values)
