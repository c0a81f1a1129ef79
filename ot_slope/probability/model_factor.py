"""The model factor, which multiplies the resistance of any kernel."""

from dataclasses import dataclass, replace
from typing import Any

from ot_slope.dual import Array
from ot_slope.inputs.quantity import Quantity, Values
from ot_slope.probability.limit_state import Kernel, Searching, Switching
from ot_slope.probability.response import Response


@dataclass(frozen=True)
class Factored:
    kernel: Any
    factor: Quantity

    def __call__(self, values: Values) -> Response:
        response = self.kernel(values)
        return replace(response, resistance=response.resistance * self.factor.at(values))


class _FactoredSwitching(Factored):
    def modes(self, values: Values) -> Array:
        return self.kernel.modes(values)


class _FactoredSearching(_FactoredSwitching):
    @property
    def fixed(self) -> Kernel:
        return Factored(self.kernel.fixed, self.factor)


def factored(kernel: Kernel, factor: Quantity | None) -> Kernel:
    """The methods treat it as the same kind of kernel."""
    if factor is None:
        return kernel
    if isinstance(kernel, Searching):
        return _FactoredSearching(kernel, factor)
    return (_FactoredSwitching if isinstance(kernel, Switching) else Factored)(kernel, factor)
