"""A joint survey: its `[model.survey]` keys, and the sets that its readings fall into."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, Field, PlainValidator

from ot_slope.errors import StudyError, shown
from ot_slope.inputs.data_file import Source
from ot_slope.inputs.quantity import Measure, Quantity
from ot_slope.inputs.table import Table
from ot_slope.models.rock.joints.orientation import Pole
from ot_slope.models.rock.joints.vectors import line
from ot_slope.models.rock.survey.clustering import MAX_SETS, cluster, resultant
from ot_slope.models.rock.survey.readings import read_poles

_MIN_FOR_SCATTER, _MIN_TO_DOUBT = 3, 5
_LEAST_K = 6.0  # readings with no order at all give 2 to 4


def _count_or_auto(sets: Any) -> int | str:
    if isinstance(sets, str) and sets.lower() == "auto":
        return "auto"
    if type(sets) in (int, float) and sets in range(1, MAX_SETS + 1):
        return int(sets)
    raise ValueError(f'must be a whole number from 1 to {MAX_SETS} or "auto", not {shown(sets)}')


def _fix_a_plane(columns: list[str]) -> list[str]:
    pairs = ["dip", "dip_direction"], ["dip", "strike"], ["plunge", "trend"]
    if sorted(filter(None, columns)) not in pairs:
        raise ValueError(
            'must name "dip" and one of "dip_direction" and "strike", once each; '
            'or "trend" and "plunge"'
        )
    return columns


Columns = Annotated[
    list[Literal["dip", "dip_direction", "strike", "trend", "plunge", ""]],
    AfterValidator(_fix_a_plane),
]


class Scanline(Table):
    """Its direction, in degrees."""

    trend: Annotated[float, Field(ge=0, le=360)]
    plunge: Annotated[float, Field(ge=-90, le=90)]
    min_angle: Annotated[float, Field(ge=1, le=90)] = 15.0  # to a joint, which bounds its weight

    def weights(self, poles: np.ndarray) -> np.ndarray:
        """Terzaghi's: a scanline meets the fewer joints, the nearer they lie to its direction."""
        sines = np.abs(poles @ line(self.plunge, self.trend).as_array())
        return 1 / np.maximum(sines, np.sin(np.radians(self.min_angle)))


ScanlineLength = Annotated[float, Field(ge=1e-6)]  # m


class Survey(Source):
    sets: Annotated[int | Literal["auto"], PlainValidator(_count_or_auto)]
    scanline_length: ScanlineLength | None = None
    scanline: Scanline | None = None
    columns: Columns | None = None  # "" skips a column
    hand: Literal["left", "right"] | None = None  # the rule of its strikes


@dataclass(frozen=True)
class FoundSet:
    """Angles in degrees, frequency per metre. A figure that nothing shows is None."""

    name: str
    dip_direction: float
    dip: float
    count: int
    weighted_count: float
    fisher_k: float | None
    spread: float | None
    frequency: float | None

    @property
    def pole(self) -> Pole:
        dip, direction = (Quantity(x, Measure("°"), x) for x in (self.dip, self.dip_direction))
        return Pole(self.name, dip, direction, self.fisher_k)


@dataclass(frozen=True)
class Surveyed:
    poles: np.ndarray  # (N, 3) upward unit normals; x east, y north, z up
    labels: np.ndarray  # (N,) index into `sets`
    weights: np.ndarray  # (N,)
    is_weighted: bool
    sets: list[FoundSet]  # largest first
    warnings: list[str]

    def details(self) -> dict[str, Any]:
        left_out = {"name"} if self.is_weighted else {"name", "weighted_count"}
        sets = {s.name: {k: v for k, v in vars(s).items() if k not in left_out} for s in self.sets}
        weighted = {"weighted_joints": self.weights.sum()} if self.is_weighted else {}
        return {"joints": len(self.poles), **weighted, "sets": sets}


def surveyed(survey: Survey) -> Surveyed:
    """Read the survey's file and find its sets. Bad input raises StudyError."""
    poles, warnings = read_poles(survey, survey.columns, survey.hand)
    count = None if survey.sets == "auto" else survey.sets
    labels = _labels(poles.tobytes(), count)
    found = labels.max() + 1
    if count and found < count:
        raise StudyError(
            f"{survey.file}: {count} sets need as many different readings, and it has {found}"
        )
    weights = survey.scanline.weights(poles) if survey.scanline else np.ones(len(poles))
    sets = [
        _described(str(i + 1), poles[labels == i], weights[labels == i], survey.scanline_length)
        for i in range(found)
    ]
    for each in sets:
        if each.fisher_k is None:
            few = each.count < _MIN_FOR_SCATTER
            cause = f"fewer than {_MIN_FOR_SCATTER} readings" if few else "identical readings"
            warnings.append(
                f"set {each.name} has {cause}, so its K and spread are unknown; "
                "without its scatter, a Pf or a bolt force can be too low"
            )
        elif each.fisher_k < _LEAST_K and each.count >= _MIN_TO_DOUBT:
            warnings.append(
                f"set {each.name} is no joint set: with K = {each.fisher_k:.2g} its readings point "
                "almost every way, so its mean plane, and any block on it, mean nothing"
            )
    return Surveyed(poles, labels, weights, bool(survey.scanline), sets, warnings)


@lru_cache(maxsize=8)
def _labels(poles: bytes, count: int | None) -> np.ndarray:
    """Kept by the readings themselves: cases share the work, and an edited file is never stale."""
    labels = cluster(np.frombuffer(poles).reshape(-1, 3), count)
    labels.flags.writeable = False
    return labels


def _described(name: str, poles: np.ndarray, weights: np.ndarray, length: float | None) -> FoundSet:
    """K = (N − 1)/(N − |R|) and spread = asin √(2 (1 − 1/N)/K), after Ohnishi and Nishiyama."""
    count, order = len(poles), np.lexsort(poles.T)
    weight = float(weights[order].sum())
    total = resultant(poles[order], weights[order] * (count / weight))
    east, north, up = total if total[2] >= 0 else -total
    dip = float(np.degrees(np.arctan2(np.hypot(east, north), up)))
    direction = round(float(np.degrees(np.arctan2(east, north))), 10) % 360
    shortfall = count - float(np.linalg.norm(total))
    fisher_k = spread = None
    if count >= _MIN_FOR_SCATTER and shortfall > 1e-10 * count:
        fisher_k = (count - 1) / shortfall
        spread = float(np.degrees(np.arcsin(min(np.sqrt(2 * (1 - 1 / count) / fisher_k), 1))))
    frequency = weight / length if length else None
    return FoundSet(name, direction, dip, count, weight, fisher_k, spread, frequency)
