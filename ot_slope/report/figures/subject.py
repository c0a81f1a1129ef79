"""What a figure is about: a result, and which case, limit state or input of it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.errors import StudyError, suggest
from ot_slope.report import records
from ot_slope.report.record import Record
from ot_slope.report.records import Data

_MARKS = {
    "fosm": (style.PURPLE, "s"),
    "pem": (style.GREEN, "D"),
    "mc": (style.INK, "o"),
    "form": (style.BLUE, "^"),
    "lhs": (style.GREY, "h"),
    "sorm": (style.SKY, ">"),
    "is": (style.ORANGE, "X"),
    "subset": (style.RED, "P"),
}
_SPARE_MARKS = ((style.ORANGE, "v"), (style.SKY, "<"), (style.GREY, "p"), (style.RED, "*"))


class NothingToDraw(StudyError):
    """The run has not the numbers that this figure shows."""


@dataclass(frozen=True)
class Subject:
    record: Record
    case: str = ""
    name: str | None = None  # of a limit state, input or drawing; by default the leading one

    def __post_init__(self) -> None:
        _known("case", self.case, list(records.parts(self.record.data)))

    @property
    def part(self) -> Data:
        return records.parts(self.record.data)[self.case]

    @property
    def limit_state(self) -> str:
        return _known("limit state", self.name, records.by_severity(self.part))

    @property
    def entry(self) -> Data:
        return self.part["limit_states"][self.limit_state]

    def among(self, kind: str, names: list[str]) -> str:
        return _known(kind, self.name, names)

    def exhibit(self, key: str, needs: str) -> Any:
        found = self.record.exhibit(self.case, "limit_states", self.limit_state, key)
        if found is None:
            raise NothingToDraw(f"this figure needs {needs}")
        return found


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
