"""A model's own figures."""

from ot_slope import style
from ot_slope.models import MODELS
from ot_slope.report.figures.subject import NothingToDraw, Plot, Subject


def names(subject: Subject) -> list[str]:
    return [drawing["name"] for drawing in subject.record.exhibit(subject.case, "drawings") or []]


def to_compare(subject: Subject) -> list[str]:
    """Those that the page shows for a case."""
    drawings = subject.record.exhibit(subject.case, "drawings") or []
    return [drawing["name"] for drawing in drawings if drawing.get("each_case")]


def of_model(subject: Subject) -> Plot:
    name = subject.among("drawing of its model", names(subject))
    drawing = subject.record.exhibit(subject.case, "drawings")[names(subject).index(name)]
    model = subject.record.exhibits["model"]
    if model not in MODELS:
        raise NothingToDraw(f"this version of ot-slope has no model {model!r}")
    figure = MODELS[model].figures[drawing["kind"]]
    data = drawing["data"]
    size = (style.WIDTH, figure.height(data))
    caption = (f"Case {subject.case}. " if subject.case else "") + drawing["caption"]
    return Plot(lambda ax: figure.draw(ax, data), caption, size)
