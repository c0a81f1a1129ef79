"""Full solves. One factorisation gives the displacements and all of their sensitivities:

K·∂u/∂r = ∂P/∂r − (∂K/∂r)·u
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

from ot_slope.dual import Array, Dual, Value, applied, chain, is_dual, plus, value_of
from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.fem.body import Body
from ot_slope.models.soil.fem.mesh import Places

_FOR_PLANE_MESHES: dict[str, Any] = {
    "relax": 1,
    "panel_size": 4,
    "options": {"SymmetricMode": True},
}


def stiffness_at(body: Body, values: Values) -> Any:
    """Of the first sample."""
    moduli = (np.ravel(value_of(modulus))[0] for modulus in body.moduli(values))
    return plus(*(m * matrix for m, matrix in zip(moduli, body.stiffnesses, strict=True)))


def factorise(body: Body, values: Values) -> Any:
    return splu(stiffness_at(body, values), "MMD_AT_PLUS_A", 0.0, **_FOR_PLANE_MESHES)


def unbalanced(body: Body, values: Values, mirrored: bool, u: Array) -> Value:
    """P − K·u, a column per sample."""
    terms = zip(body.moduli(values), body.stiffnesses, strict=True)
    return body.force(body.loads, values, mirrored) - plus(*(m * (k @ u) for m, k in terms))


def solve(body: Body, factor: Any, values: Values, mirrored: bool) -> Value:
    """The unknowns of one sample, as a column."""
    u = factor.solve(value_of(body.force(body.loads, values, mirrored)))
    if not any(map(is_dual, values.values())):
        return u
    return Dual(u, factor.solve(unbalanced(body, values, mirrored, u).tangent[:, 0])[:, None])


def seeded(body: Body, values: Values) -> Values:
    """The inputs that move the displacements, differentiated by themselves alone: each
    derivative costs a back-substitution, and a strength's would be zero."""
    own = {name: values[name] for name in body.variables if name in values}
    if not any(map(is_dual, own.values())):
        return own
    x = Dual.seed(np.column_stack([value_of(column) for column in own.values()]))
    return {name: x[:, i] for i, name in enumerate(own)}


def unseeded(body: Body, found: Value, values: Values) -> Value:
    """What was found from `seeded(body, values)`, differentiated as `values` are."""
    if not is_dual(found):
        return found
    own = [values[name] for name in body.variables if name in values]
    return chain(found.value, zip(np.moveaxis(found.tangent, -1, 0), own, strict=True))


class AtMeans:
    """The solution with every input at its mean, for a slide to the left or, mirrored, right."""

    def __init__(self, body: Body, means: dict[str, float]) -> None:
        self.body = body
        self.means = {name: np.array([means[name]]) for name in body.variables}
        self._solved: dict[bool, Value] = {}

    @cached_property
    def factor(self) -> Any:
        return factorise(self.body, {})

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "factor"}

    def holds_for(self, values: Values) -> bool:
        pairs = ((values[name], mean) for name, mean in self.means.items() if name in values)
        return all(np.array_equal(value_of(column), mean) for column, mean in pairs)

    def unknowns(self, mirrored: bool) -> Value:
        """With derivatives by the body's own variables."""
        if mirrored not in self._solved:
            duals = {name: Dual(mean, np.zeros(1)) for name, mean in self.means.items()}
            self._solved[mirrored] = solve(
                self.body, self.factor, seeded(self.body, duals), mirrored
            )
        return self._solved[mirrored]

    def observed(self, operator: Any, values: Values, mirrored: bool) -> Value:
        """`operator` times the unknowns, with derivatives if `values`, the means, have any."""
        unknowns = self.unknowns(mirrored)
        if any(is_dual(values.get(name)) for name in self.means):
            return unseeded(self.body, applied(operator, unknowns), values)
        return operator @ value_of(unknowns)

    def strains(self, places: Places, values: Values, mirrored: bool) -> list[Value]:
        """ε_xx, ε_yy and γ_xy, each as a column."""
        found = self.observed(self.body.strains(places), values, mirrored).reshape(3, -1, 1)
        return [found[i] for i in range(3)]
