"""A random variable as a study file writes it."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from ot_slope.inputs.table import Table, read_table

_SPREAD = {"sd", "cov"}
_CUT = {"min", "max"}
# For each distribution, the keys that it needs and the further ones that it takes.
_KEYS: dict[str, tuple[set[str], set[str]]] = {
    "normal": ({"mean"}, _SPREAD | _CUT),
    "lognormal": ({"mean"}, _SPREAD | _CUT),
    "gamma": ({"mean"}, _SPREAD | _CUT),
    "gumbel": ({"mean"}, _SPREAD | _CUT),
    "weibull": ({"mean"}, _SPREAD | _CUT),
    "exponential": ({"mean"}, _CUT),
    "uniform": (_CUT, set()),
    "triangular": ({"mode"} | _CUT, set()),
    "beta": ({"mean"} | _CUT, _SPREAD),
    "table": ({"values", "cdf"}, set()),
}
_POSITIVE = {"lognormal", "gamma", "weibull", "exponential"}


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
    # θx and θy [m], which make it a random field
    scale_of_fluctuation: (
        Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=2, max_length=2)] | None
    ) = None
    mean_cov: Annotated[float, Field(ge=0, lt=1)] | None = None  # of the mean itself

    @property
    def spread(self) -> float | None:
        """The standard deviation, whether written as `sd` or as `cov`."""
        if self.cov is not None and self.mean is not None:
            return self.cov * abs(self.mean)
        return self.sd

    @property
    def truncated(self) -> bool:
        return _KEYS[self.dist][1] >= _CUT and (self.min is not None or self.max is not None)

    def moved(self, shift: float) -> dict[str, Any]:
        """The keys that change when a distribution with no `mean` is moved whole."""
        ends = {key: getattr(self, key) for key in ("min", "mode", "max")}
        keys: dict[str, Any] = {key: end + shift for key, end in ends.items() if end is not None}
        return keys | ({"values": [value + shift for value in self.values]} if self.values else {})

    def with_mean_times(self, factor: float, mean: float) -> "Distribution":
        """The same standard deviation about another mean; ValueError if there is no such thing.

        A distribution that has no `mean` to move is moved whole, by that share of its own `mean`.
        """
        changed = self.model_dump(exclude_none=True, exclude={"cov", "mean_cov"})
        if self.mean is not None:
            changed["mean"] = self.mean * factor
            changed |= {} if self.spread is None else {"sd": self.spread}
        else:
            changed |= self.moved((factor - 1) * mean)
        return read_table(Distribution, changed)

    @field_validator("mean_cov", mode="before")
    @classmethod
    def _has_no_data(cls, written: Any) -> Any:
        if isinstance(written, str) and written.lower() == "data":
            raise ValueError('"data" needs measurements, named by file and column')
        return written

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_keys()
        self._check_parameters()
        if self.values is not None and self.cdf is not None:
            _check_table(self.values, self.cdf)
        return self

    def _check_keys(self) -> None:
        needed, optional = _KEYS[self.dist]
        given = {key for key, value in self if value is not None} - {
            "dist",
            "mean_cov",
            "scale_of_fluctuation",
        }
        if missing := needed - given:
            raise ValueError(f"a {self.dist} distribution needs {' and '.join(sorted(missing))}")
        if extra := given - needed - optional:
            raise ValueError(f"a {self.dist} distribution takes no {' or '.join(sorted(extra))}")
        if given >= _SPREAD:
            raise ValueError("give sd or cov, not both")
        if optional >= _SPREAD and not given & _SPREAD:
            raise ValueError(f"a {self.dist} distribution needs sd or cov")

    def _check_parameters(self) -> None:
        low = -float("inf") if self.min is None else self.min
        high = float("inf") if self.max is None else self.max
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
        elif self.dist in _POSITIVE and self.mean <= 0:
            raise ValueError(f"a {self.dist} distribution needs a mean above zero")
        elif self.dist == "beta" and self.spread is not None:
            if not low < self.mean < high:
                raise ValueError(f"mean ({self.mean:g}) must lie between min and max")
            widest = ((self.mean - low) * (high - self.mean)) ** 0.5
            if self.spread >= widest:
                raise ValueError(f"with this mean, min and max, sd must be less than {widest:g}")


def _check_table(values: list[float], cdf: list[float]) -> None:
    if len(values) != len(cdf) or len(values) < 2:
        raise ValueError("values and cdf must be lists of the same length, at least 2")
    if any(a >= b for a, b in pairwise(values)):
        raise ValueError("values must increase")
    if any(a > b for a, b in pairwise(cdf)) or cdf[0] != 0 or cdf[-1] != 1:
        raise ValueError("cdf must rise from 0 to 1 and never fall")
