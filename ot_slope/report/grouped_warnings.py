"""A result's warnings for people: each cause once, with what to do, and the gravest first."""

import re
from dataclasses import dataclass

from ot_slope.errors import first_few
from ot_slope.report import wording
from ot_slope.study.result import StudyResult

_MAX_LISTED = 20
_NUMBER = re.compile(r"(?<![\w+.])(\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?)(?![\w+])")
_INDICES = re.compile(r" \(β [^)]*\)")  # a list, of which no range can be made
_OWN = ""  # stands for every other warning: one about the inputs or a search, with its own advice
# Words that tell a cause, and what to do where the warning does not say. Gravest first.
_CAUSES = {
    "its check did not pass": "",
    "which misses the target": "",
    " failed: ": "",
    _OWN: "",
    "at the mean values it": "check the geometry and the loads",
    "samples count as failures": "if they are much of its Pf, look into that cause",
    "its assumption does not hold": "",
    "contradicts FORM": "quote the sampled figure",
    "another failure mode": "",
    "several design points": "quote a sampled figure",
    "the design point is": "",
    "interval is itself uncertain": "",
    "a linear fit explains": "rank the inputs by FORM, or take more samples",
    "samples count as safe": "nothing need be done if that is plausible",
}


@dataclass(frozen=True)
class _Warning:
    owners: tuple[str, str, str]  # its place in the study, its limit state and its method
    text: str

    @property
    def cause(self) -> str:
        return next((words for words in _CAUSES if words and words in self.text), _OWN)


def grouped_warnings(result: StudyResult) -> list[str]:
    groups: dict[tuple[str, ...], list[_Warning]] = {}
    for warning in _parsed(result):
        # Those of one cause differ only in their figures, which then become ranges.
        merges = warning.cause not in (_OWN, " failed: ")
        words = _NUMBER.split(_INDICES.sub("", warning.text))[::2] if merges else [warning.text]
        groups.setdefault(tuple(words), []).append(warning)
    ranked = sorted(groups.values(), key=lambda group: list(_CAUSES).index(group[0].cause))
    return [_merged(group) for group in ranked]


def _parsed(result: StudyResult) -> list[_Warning]:
    states = list(result.every_limit_state())
    starts = (
        {place.removesuffix(": ") for place, *_ in states},
        {name for _, name, _ in states},
        {wording.label(method) for *_, state in states for method in state.methods},
    )
    longest_first = [sorted(filter(None, own), key=len, reverse=True) for own in starts]
    found = []
    for text in result.warnings:
        owners = []
        for known in longest_first:
            owners.append(next((start for start in known if text.startswith(f"{start}: ")), ""))
            text = text.removeprefix(f"{owners[-1]}: " if owners[-1] else "")
        found.append(_Warning((owners[0], owners[1], owners[2]), text))
    return found


def _merged(group: list[_Warning]) -> str:
    owners = [list(dict.fromkeys(own)) for own in zip(*(w.owners for w in group), strict=True)]
    if len(owners[0]) > 1:
        owners[0] = [place or wording.BASE_CASE for place in owners[0]]
    texts = [warning.text for warning in group]
    texts = [_INDICES.sub("", text) for text in texts] if len(set(texts)) > 1 else texts
    parts = zip(*map(_NUMBER.split, texts), strict=True)
    text = "".join(_range(alike) for alike in parts)
    if advice := _CAUSES[group[0].cause]:
        text += f"; {advice}"
    return ": ".join([*(first_few(own, _MAX_LISTED) for own in owners if any(own)), text])


def _range(alike: tuple[str, ...]) -> str:
    if len(set(alike)) == 1:
        return alike[0]
    ordered = sorted(alike, key=lambda number: float(number.replace(",", "")))
    return f"{ordered[0]} to {ordered[-1]}"
