"""What may be seen of a limit state, and how badly each point of a space fits that."""

from dataclasses import dataclass
from typing import Literal, Protocol, runtime_checkable

import numpy as np

from ot_slope.dual import Array, Value, tangent_of
from ot_slope.methods.sampling.special_samples import signed_margin
from ot_slope.methods.updating.space import Placed
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Outcome, Response
from ot_slope.probability.series_system import Series


@runtime_checkable
class Refining(Protocol):
    """A kernel that stands in for a search, and can be bettered where it is to be used."""

    doubt: str  # about it, after the last refinement

    def refine(self, u: Array) -> float:
        """At these points of its standard space; it returns the share by which it has changed."""


@dataclass(frozen=True, eq=False)
class Seen:
    """`survived` and `fails` are the signs of the margin. `failed` is a factor of safety of
    `value`, and `measured` a load of `value`, each give or take `sd`."""

    state: LimitState
    placed: Placed
    outcome: Literal["survived", "fails", "failed", "measured"]
    value: float = 1.0
    sd: float = 1.0

    @property
    def is_sharp(self) -> bool:
        return self.outcome in ("survived", "fails")

    @property
    def refining(self) -> list[Refining]:
        kernel = self.state.kernel
        states = kernel.members if isinstance(kernel, Series) else [self.state]
        kernels: list[object] = [state.kernel for state in states]
        return [each for each in kernels if isinstance(each, Refining)]

    def residual(self, u: Array) -> Array:
        """The margin if it is sharp; else the excess over `value`, in sd, NaN if there is none."""
        response = self.state.respond(self.placed.physical(u))
        if self.is_sharp:
            return signed_margin(self.state, response, len(u))
        if self.outcome == "failed":
            found = response.factor_of_safety
        else:  # a structure that has collapsed in some other way gives no reading
            found = response.load
            for condition in response.met:
                if condition.outcome is not Outcome.SAFE:
                    found = np.where(condition.holds, np.nan, found)
        return (np.broadcast_to(np.asarray(found), len(u)) - self.value) / self.sd

    def misfit(self, u: Array) -> Array:
        """Zero at best. Unless it is sharp, this is the negative of the log-likelihood."""
        residual = self.residual(u)
        if self.is_sharp:
            return np.maximum(residual if self.outcome == "fails" else -residual, 0.0)
        return np.where(np.isnan(residual), np.inf, residual**2 / 2)

    def log_likelihood(self, u: Array) -> Array:
        misfit = self.misfit(u)
        return np.where(misfit > 0, -np.inf, 0.0) if self.is_sharp else -misfit

    def gradients(self, u: Array) -> Array:
        """Unit vectors along which what is seen changes fastest, at those points that have one."""
        own, joint, rows = self.placed.own(u), self.state.joint, []
        for x in joint.to_physical(own):  # one at a time, as each takes dimension² numbers
            response = self.state.respond(x[None], gradient=True)
            rows.append(np.ravel(tangent_of(self._quantity(response), joint.dimension)))
        found = joint.standard_gradient(own, np.array(rows)) @ self.placed.matrix
        found = found / np.linalg.norm(found, axis=1, keepdims=True)
        found = found[np.isfinite(found).all(axis=1)]
        return np.pad(found, ((0, 0), (0, u.shape[1] - found.shape[1])))

    def _quantity(self, response: Response) -> Value:
        if self.is_sharp or response.load is None:
            return response.continuous_margin
        return response.load if self.outcome == "measured" else response.resistance / response.load
