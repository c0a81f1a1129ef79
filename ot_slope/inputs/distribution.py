"""A random variable's distribution, as specified in a study file."""

from itertools import pairwise
from math import inf
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from ot_slope.inputs.table import Count, Table, read_table

_SPREAD = {"sd", "cov"}
_BOUNDS = {"min", "max"}
_BY_MOMENTS = ("normal", "lognormal", "gamma", "gumbel", "weibull")
_FOR_ANY = {"dist", "mean_cov", "scale_of_fluctuation"}
# For each distribution, the keys that it needs and the further ones that it takes.
_KEYS: dict[str, tuple[set[str], set[str]]] = {
    **dict.fromkeys(_BY_MOMENTS[2:], ({"mean"}, _SPREAD | _BOUNDS | {"variance_cov"})),
    **dict.fromkeys(_BY_MOMENTS[:2], ({"mean"}, _SPREAD | _BOUNDS | {"variance_cov", "tests"})),
    "exponential": ({"mean"}, _BOUNDS),
    "uniform": (_BOUNDS, set()),
    "triangular": ({"mode"} | _BOUNDS, set()),
    "beta": ({"mean"} | _BOUNDS, _SPREAD | {"variance_cov"}),
    "table": ({"values"}, {"cdf", "return_periods"}),
}
POSITIVE = {"lognormal", "gamma", "weibull", "exponential"}


class Distribution(Table):
    """`mean`, `sd` and `cov` are the variable's own, before any truncation by `min` and `max`."""

    dist: Literal[
        "normal", "lognormal", "gamma", "gumbel", "weibull",
        "exponential", "uniform", "triangular", "beta", "table",
    ] = "normal"  # fmt: skip
    mean: float | None = None
    sd: Annotated[float, Field(ge=0)] | None = None
    cov: Annotated[float, Field(ge=0)] | None = None
    min: float | None = None
    max: float | None = None
    mode: float | None = None
    values: list[float] | None = None
    cdf: list[float] | None = None
    return_periods: list[Annotated[float, Field(gt=0, le=1e12)]] | None = None  # in years
    # θx and θy [m], which make it a random field
    scale_of_fluctuation: (
        Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=2, max_length=2)] | None
    ) = None
    mean_cov: Annotated[float, Field(ge=0, lt=1)] | None = None  # of the mean itself
    variance_cov: Annotated[float, Field(ge=0, lt=1)] | None = None
    tests: Annotated[Count, Field(ge=2, le=10**6)] | None = None  # that gave the mean and the sd

    @property
    def spread(self) -> float | None:
        """The standard deviation, whether specified as `sd` or as `cov`."""
        if self.cov is not None and self.mean is not None:
            return self.cov * abs(self.mean)
        return self.sd

    @property
    def bounds(self) -> tuple[float, float]:
        return -inf if self.min is None else self.min, inf if self.max is None else self.max

    @property
    def truncated(self) -> bool:
        return _KEYS[self.dist][1] >= _BOUNDS and (self.min is not None or self.max is not None)

    def moved(self, shift: float) -> dict[str, Any]:
        """The keys that change when a distribution with no `mean` is moved whole."""
        ends = {key: getattr(self, key) for key in ("min", "mode", "max")}
        keys: dict[str, Any] = {key: end + shift for key, end in ends.items() if end is not None}
        return keys | ({"values": [value + shift for value in self.values]} if self.values else {})

    def with_moments_times(self, factor: float, of_variance: float, mean: float) -> "Distribution":
        """With its mean and its variance each scaled; ValueError if there is no such thing.

        A distribution that has no `mean` to move is moved whole, by that share of its own `mean`.
        """
        changed = self.model_dump(exclude_none=True, exclude={"cov", "mean_cov", "variance_cov"})
        if self.mean is not None:
            changed["mean"] = self.mean * factor
            changed |= {} if self.spread is None else {"sd": self.spread * of_variance**0.5}
        else:
            changed |= self.moved((factor - 1) * mean)
        return read_table(Distribution, changed)

    @field_validator("mean_cov", "tests", mode="before")
    @classmethod
    def _has_no_data(cls, raw: Any) -> Any:
        if isinstance(raw, str) and raw.lower() == "data":
            raise ValueError('"data" needs measurements, named by file and column')
        return raw

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_keys()
        self._check_parameters()
        if self.values is not None and self.cdf is not None:
            _check_cdf(self.values, self.cdf)
        if self.values is not None and self.return_periods is not None:
            _check_periods(self.values, self.return_periods)
        return self

    def _check_keys(self) -> None:
        needed, optional = _KEYS[self.dist]
        keys = {key for key, value in self if value is not None} - _FOR_ANY
        kind = f"a {'tabulated' if self.dist == 'table' else self.dist} distribution"
        if missing := needed - keys:
            raise ValueError(f"{kind} needs {' and '.join(sorted(missing))}")
        if extra := keys - needed - optional:
            raise ValueError(f"{kind} takes no {' or '.join(sorted(extra))}")
        for key in ("mean_cov", "variance_cov", "scale_of_fluctuation") if self.tests else ():
            if getattr(self, key) is not None:
                raise ValueError(f"give tests or {key}, not both")
        if self.dist == "table" and len(keys & optional) != 1:
            raise ValueError(f"{kind} needs cdf or return_periods, and not both")
        if keys >= _SPREAD:
            raise ValueError("give sd or cov, not both")
        if optional >= _SPREAD and not keys & _SPREAD:
            raise ValueError(f"{kind} needs sd or cov")

    def _check_parameters(self) -> None:
        low, high = self.bounds
        if low >= high:
            raise ValueError(f"min ({low:g}) must be less than max ({high:g})")
        if self.mode is not None and not low <= self.mode <= high:
            raise ValueError(f"mode ({self.mode:g}) must lie between min and max")
        if self.mean is None:
            return
        if self.cov and self.mean == 0:
            raise ValueError("cov gives no scatter about a mean of zero; give sd")
        if self.spread == 0:
            if not low <= self.mean <= high:
                raise ValueError(f"mean ({self.mean:g}) must lie between min and max")
        elif self.dist in POSITIVE and self.mean <= 0:
            raise ValueError(f"a {self.dist} distribution needs a mean above zero")
        elif self.dist == "beta" and self.spread is not None:
            if not low < self.mean < high:
                raise ValueError(f"mean ({self.mean:g}) must lie between min and max")
            widest = ((self.mean - low) * (high - self.mean)) ** 0.5
            if self.spread >= widest:
                raise ValueError(f"with this mean, min and max, sd must be less than {widest:g}")


def _check_cdf(values: list[float], cdf: list[float]) -> None:
    if len(values) != len(cdf) or len(values) < 2:
        raise ValueError("values and cdf must be lists of the same length, at least 2")
    if any(a >= b for a, b in pairwise(values)):
        raise ValueError("values must increase")
    if any(a > b for a, b in pairwise(cdf)) or cdf[0] != 0 or cdf[-1] != 1:
        raise ValueError("cdf must rise from 0 to 1 and never fall")


def _check_periods(values: list[float], periods: list[float]) -> None:
    if len(values) != len(periods) or len(values) < 2:
        raise ValueError("there must be a return period for each value, and at least 2")
    for (low, first), (high, second) in pairwise(zip(values, periods, strict=True)):
        if not (low < high and first < second):
            raise ValueError(f"values must rise with their return periods, and at {high:g} do not")
