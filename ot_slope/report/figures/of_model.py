"""A model's own figures."""

from ot_slope import style
from ot_slope.models import MODELS
from ot_slope.report.figures.subject import Plot, Subject, needed


def of_model(subject: Subject) -> Plot:
    drawings = {own.name: own for own in subject.output.case_data(subject.case).drawings}
    drawing = drawings[subject.among("drawing of its model", drawings)]
    model = needed(subject.output.figure_data, "the figures.json of a run").model
    folder = needed(MODELS.get(model or ""), f"a version of ot-slope with the model {model!r}")
    figure = folder.figures[drawing.kind]
    size = (style.WIDTH, figure.height(drawing.data))
    caption = (f"Case {subject.case}. " if subject.case else "") + drawing.caption
    return Plot(lambda ax: figure.draw(ax, drawing.data), caption, size)
