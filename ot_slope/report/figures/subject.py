"""What a figure is about: a result, and which case, limit state or input of it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.errors import StudyError, suggest
from ot_slope.methods.result import UPDATED, WHOLE_SLOPE
from ot_slope.report.run_output import RunOutput
from ot_slope.study.figure_data import LimitStateData
from ot_slope.study.result import CaseResult, LimitStateResult, governing_first

T = TypeVar("T")

_MARKS = {
    "fosm": (style.PURPLE, "s"),
    "pem": (style.GREEN, "D"),
    "mc": (style.INK, "o"),
    "form": (style.BLUE, "^"),
    "lhs": (style.GREY, "h"),
    "sorm": (style.SKY, ">"),
    "is": (style.ORANGE, "X"),
    "subset": (style.RED, "P"),
    "ot-taylor": (style.PURPLE, "p"),
    "ot-form": (style.BLUE, "v"),
    "ot-sorm": (style.SKY, "d"),
    "ot-mc": (style.INK, "8"),
    "directional": (style.ORANGE, "*"),
    "line": (style.GREEN, "P"),
    "cross-entropy": (style.GREY, "X"),
    "kriging": (style.GREEN, "^"),
    "chaos": (style.PURPLE, "H"),
    WHOLE_SLOPE: (style.RED, "d"),
    UPDATED: (style.ORANGE, "o"),
}
_SPARE_MARKS = ((style.ORANGE, "v"), (style.SKY, "<"), (style.GREY, "p"), (style.RED, "*"))


class NothingToDraw(StudyError):
    """The run lacks the numbers that this figure shows."""


def needed(found: T | None, needs: str) -> T:
    if not found:
        raise NothingToDraw(f"this figure needs {needs}")
    return found


@dataclass(frozen=True)
class Subject:
    output: RunOutput
    case: str = ""
    name: str | None = None  # of a limit state, input or drawing; by default the leading one

    def __post_init__(self) -> None:
        _known("case", self.case, list(self.output.result.all_cases))

    @property
    def case_result(self) -> CaseResult:
        return self.output.result.all_cases[self.case]

    @property
    def limit_state(self) -> str:
        return self.among("limit state", governing_first(self.case_result.limit_states))

    @property
    def state(self) -> LimitStateResult:
        return self.case_result.limit_states[self.limit_state]

    @property
    def data(self) -> LimitStateData:
        found = self.output.case_data(self.case).limit_states
        return found.get(self.limit_state, LimitStateData(None))

    def label(self, name: str) -> str:
        """Of an input."""
        return self.output.label(name).text

    def among(self, kind: str, names: Iterable[str]) -> str:
        return _known(kind, self.name, list(names))


@dataclass(frozen=True)
class Plot:
    """A figure that is ready to be drawn."""

    draw: Callable[[Axes], None]
    caption: str
    size: tuple[float, float] = (style.WIDTH, 3.4)  # inches


def marks(methods: list[str]) -> dict[str, tuple[str, str]]:
    """A colour and a marker for each method; those of every model keep theirs in every figure."""
    others = [method for method in methods if method not in _MARKS]
    return _MARKS | {m: _SPARE_MARKS[i % len(_SPARE_MARKS)] for i, m in enumerate(others)}


def _known(kind: str, name: str | None, names: list[str]) -> str:
    if not names:
        raise NothingToDraw(f"the result has no {kind}")
    if name is not None and name not in names:
        raise StudyError(f"there is no {kind} {name!r}; {suggest(name, filter(None, names))}")
    return names[0] if name is None else name
