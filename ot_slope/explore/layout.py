"""The page as it first loads: the controls, and an empty place for each part of an answer."""

from htmltools import HTMLDependency, Tag, TagAttrs, TagList, head_content, tags

from ot_slope.explore.controls import FAMILIES, Control, Controls
from ot_slope.explore.pictures import PICTURES
from ot_slope.explore.source import Source
from ot_slope.report import wording

_MAX_OPEN = 8  # sliders in a group that starts unfolded
# In place of Shiny's own, whose inline script the page's policy would block.
_NO_SPINNERS = HTMLDependency("shiny-busy-indicators", "999")


def page(source: Source, controls: Controls) -> TagList:
    head = head_content(
        tags.title(source.title),
        tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
        tags.link(rel="icon", href="data:,"),
        tags.link(rel="stylesheet", href="explore.css"),
        tags.script(src="explore.js", defer=True),
    )
    return TagList(
        head,
        _NO_SPINNERS,
        tags.header(tags.h1(source.title), tags.p(_scope(source), class_="note")),
        tags.div(
            tags.span(id="status", role="status"),
            tags.button("Pin", id="pin", disabled=True, title="Keep these figures to compare with"),
            tags.button("Unpin", id="unpin", hidden=True),
            tags.button("Reset", id="reset", title="Go back to the study's values"),
            tags.p(id="error", role="alert", hidden=True),
            id="bar",
        ),
        tags.aside(*_inputs(controls), id="controls"),
        tags.main(*_answers()),
    )


def _scope(source: Source) -> str:
    document = source.base.document
    others = {
        "other cases": document.cases,
        "sweep": document.sweep,
        "design": document.design,
        "fragility curve": document.fragility,
    }
    left_out = ", ".join(words for words, there in others.items() if there)
    said = "The base case, with your changes. The study’s file is never written."
    return f"{said} Not run here: its {left_out}." if left_out else said


def _inputs(controls: Controls) -> list[Tag]:
    tabulated = tags.p("Its distribution is tabulated, and has no slider.", class_="note")
    variables = [
        tags.fieldset(tags.legend(name), [_control(each, name) for each in own] or tabulated)
        for name, own in controls.random.items()
    ]
    groups = {
        "Random variables": variables,
        "Correlations": [_control(own, "Correlation") for own in controls.correlations],
        "Fixed inputs": [_control(own, "Fixed input") for own in controls.fixed],
    }
    return [
        tags.details(tags.summary(name), own, open=own is variables or len(own) <= _MAX_OPEN)
        for name, own in groups.items()
        if own
    ]


def _control(control: Control, group: str) -> Tag:
    label = wording.heading(control.label, control.unit)
    spoken: TagAttrs = {"aria-label": f"{group}, {label}"}
    value = str(control.value).removesuffix(".0")
    if own := control.range:
        ends: TagAttrs = {"min": own.low, "max": own.high, "step": own.step}
        fields = [
            tags.input(spoken, type="number", value=value, step="any"),
            tags.input(spoken, ends, type="range", value=value),
        ]
    else:
        options = (
            tags.option(w, value=k, selected=k == control.value) for k, w in FAMILIES.items()
        )
        fields = [tags.select(spoken, *options)]
    return tags.div(
        tags.span(label), fields, class_="control", data_key=control.key, data_start=value
    )


def _part(name: str, heading: str, *more: Tag) -> Tag:
    return tags.section(tags.h2(heading), *more, tags.div(), id=name, class_="part stale")


def _choice(label: str, default: str, name: str) -> Tag:
    return tags.label(label, tags.select(tags.option(default, value=""), id=name), hidden=True)


def _answers() -> list[Tag]:
    choices = {"drawing": [_choice("Figure", "The main one", "choose-drawing")]}
    copy = tags.button("Copy", id="copy", disabled=True)
    return [
        _part(
            "methods",
            "By method",
            _choice("Show", "The governing limit state", "choose-limit-state"),
        ),
        _part("summary", "The figure to quote"),
        _part("warnings", "Warnings"),
        *(_part(name, heading, *choices.get(name, ())) for name, (heading, _) in PICTURES.items()),
        _part("case", "Your changes, as a case", copy),
    ]
