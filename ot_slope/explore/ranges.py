"""How far a slider goes. The box beside it takes any number."""

import math
from dataclasses import dataclass

from ot_slope.inputs.quantity import Measure

# How far an input that is zero may go, by its unit.
_FROM_ZERO = {"": 0.5, "°": 45.0, "m": 5.0, "kPa": 50.0, "kN/m": 200.0, "kN": 1000.0}


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    step: float


def around(value: float, sd: float, measure: Measure) -> Range:
    """Half the value or three standard deviations each way, as far as that is possible."""
    reach = max(abs(value) / 2, 3 * sd) or _FROM_ZERO.get(measure.unit, 10.0)
    reach = _FROM_ZERO["°"] if measure.bounds == (0, 360) else reach  # a bearing has no size
    least, most = measure.bounds
    low, high, step = _rounded(max(value - reach, least), min(value + reach, most))
    low += 0 if measure.allows(low) else step
    high -= 0 if measure.allows(high) else step
    return Range(_tidy(min(low, value)), _tidy(max(high, value)), step)


def of_scatter(value: float, mean: float) -> Range:
    return Range(*_rounded(0, max(3 * value, 0.3 * abs(mean)) or 1.0))


def _rounded(low: float, high: float) -> tuple[float, float, float]:
    step = _tidy(10.0 ** math.floor(math.log10((high - low or 1.0) / 50)))
    return _tidy(round(low / step) * step), _tidy(round(high / step) * step), step


def _tidy(number: float) -> float:
    return float(f"{number:.12g}")
