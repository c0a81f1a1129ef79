"""The one result type of every method."""

from dataclasses import dataclass, field
from typing import Any, Literal

from scipy import special

from ot_slope.serialization import to_json

WHOLE_SLOPE = "whole_slope"  # its name wherever it stands among the methods
UPDATED = "updated"  # the same, for Bayesian updating


@dataclass(frozen=True)
class UncertainMeans:
    """The mean and coefficient of variation of Pf, where the variables' means are uncertain."""

    pf_mean: float | None
    pf_cov: float | None
    averaged_pf_cov: float | None = None  # of Pf that is first averaged over `average_first`
    # The mean of the points' sampling intervals, for the summary.
    interval: tuple[float, float] | None = field(default=None, metadata={"key": None})


@dataclass(frozen=True)
class MethodResult:
    """What a method found. A field that the method does not give is None.

    `beta` is signed, negative when `pf` exceeds 0.5, and None when no sample failed or all did.
    Unless `status` is "ok" there is a `message` and there are no figures.
    """

    status: Literal["ok", "failed", "skipped"] = "ok"
    message: str | None = None
    beta: float | None = field(default=None, metadata={"null_beside": "pf"})
    pf: float | None = None
    pf_interval: tuple[float, float] | None = None  # 95 %
    pf_bounds: tuple[float, float] | None = None  # Ditlevsen's, for a system
    member_shares: dict[str, float] | None = None  # of a system's Pf
    importance: dict[str, float] | None = None  # shares that sum to 1
    failure_importance: dict[str, float] | None = None  # the same, of the failed samples
    design_point: dict[str, float] | None = None
    partial_factors: dict[str, float | None] | None = None  # design value over mean
    other_design_points: list[dict[str, Any]] | None = None  # each {beta, design_point}
    failures: int | None = None
    special_samples: dict[str, int] | None = None  # by kind: "lifts off", "undefined", ...
    fs_mean: float | None = None
    fs_sd: float | None = None
    first_order: dict[str, float] | None = None  # Sobol' indices of the margin
    total_order: dict[str, float] | None = None
    first_order_interval: dict[str, list[float]] | None = None  # 95 %
    total_order_interval: dict[str, list[float]] | None = None
    surrogate_error: float | None = None  # in β
    dominance: float | None = None  # the two-run shortcut's Q̄_KA
    ratio_to_fosm: float | None = None  # its β over Cornell's
    curve: dict[str, list[float]] | None = None  # a fragility curve: {seismic, pf}
    uncertain_means: UncertainMeans | None = None  # in a study only
    evaluations: int = 0
    gradient_evaluations: int = 0
    seconds: float = 0.0
    warnings: tuple[str, ...] = field(default=(), metadata={"key": None})
    # What the figures need of the method's working; internal.
    trace: dict[str, Any] = field(
        default_factory=dict, repr=False, compare=False, metadata={"key": None}
    )
    # FORM's 5 % or 95 % fractiles, and the factors from them to the design values.
    characteristic_values: dict[str, float] | None = None
    code_factors: dict[str, float | None] | None = None

    def to_dict(self) -> dict[str, Any]:
        """This method's part of a study's JSON result."""
        return to_json(self)


@dataclass(frozen=True)
class Mechanism:
    """Like surfaces, shown by the one that is likeliest to fail. Lengths are in m."""

    beta: float | None  # of that one alone
    share: float  # of the whole slope's Pf
    factor_of_safety: float | None  # at the mean values
    sliver: bool
    centre: list[float] | None
    radius: float | None
    points: list[list[float]]


@dataclass(frozen=True)
class WithoutSlivers:
    min_depth: float
    beta: float | None
    pf: float


@dataclass(frozen=True)
class WholeSlopeResult(MethodResult):
    mechanisms: list[Mechanism] | None = None  # largest share first
    without_slivers: WithoutSlivers | None = None  # where they make most of the Pf


def probability_text(pf: float) -> str:
    """For people. No model or distribution is good for a Pf under 1e-12."""
    if pf in (0, 1):
        return f"{pf:g}"
    if pf > 0.999:
        return f"1 − {1 - pf:.1e}"
    return f"{pf:#.3g}" if pf >= 1e-3 else f"{pf:.2e}" if pf >= 1e-12 else "< 1e-12"


def bound_text(pf: float) -> str:
    return "< " + probability_text(pf).removeprefix("< ")


def probability_of(beta: float) -> float:
    """Φ(−β)."""
    return float(special.ndtr(-beta))


def index_of(pf: float) -> float:
    """−Φ⁻¹(Pf): infinite at 0 and 1."""
    return -float(special.ndtri(pf)) + 0.0


def beta_range(result: MethodResult) -> tuple[float, float]:
    """The lowest and highest β that a result's Pf, or its interval, allows."""
    assert result.pf is not None
    low, high = result.pf_interval or (result.pf, result.pf)
    return index_of(high), index_of(low)
