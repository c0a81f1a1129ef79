"""A study's random variables: which inputs share one, and how they are correlated."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from math import prod
from typing import Annotated, Any, TypeAlias

import numpy as np
import openturns as ot
from pydantic import Field, PlainValidator, ValidationInfo

from ot_slope.dual import Array
from ot_slope.errors import Mistakes, StudyError, suggest
from ot_slope.inputs.distribution import Distribution
from ot_slope.inputs.expression import Expression
from ot_slope.inputs.measured import FromFile
from ot_slope.inputs.quantity import FRICTION, Measure, Quantity, number_or_distribution
from ot_slope.inputs.shared import Shared
from ot_slope.inputs.table import Table
from ot_slope.probability.goodness_of_fit import fit_warnings
from ot_slope.probability.joint import Joint
from ot_slope.probability.marginal import Marginal
from ot_slope.probability.nataf import score_correlation
from ot_slope.probability.prediction import Prediction
from ot_slope.readers.units import check_unit

_MAX_IMPOSSIBLE = 1e-3  # probability of impossible values, above which there is a warning
_TRIAL_SAMPLES = 10_000  # that show an expression's distribution
_OfSample = getattr(ot, "FiniteDiscreteDistribution", ot.UserDefined)  # by its newer name
_MAX_USUAL_COV = 2.0
_MAX_UNCERTAIN = 10  # means and variances; each doubles the work


def _definition(spec: Any, info: ValidationInfo) -> Any:
    if isinstance(spec, str):
        return Shared.of(info.context).expression(spec)
    if not isinstance(spec, ot.Distribution | ot.DistributionImplementation):
        return number_or_distribution(spec, info.context)
    if spec.getDimension() != 1:
        raise ValueError("an OpenTURNS distribution must have one dimension here")
    try:
        sd = spec.getStandardDeviation()[0]
    except (TypeError, RuntimeError):
        raise ValueError("its tails are too heavy for it to have a standard deviation") from None
    return ot.Distribution(spec) if sd > 0 else spec.getMean()[0]


# An entry of [variables]: a number, Distribution or Expression; from Python, an ot.Distribution.
Definition: TypeAlias = Annotated[Any, PlainValidator(_definition)]


class Correlation(Table):
    """Pearson's coefficient between two variables."""

    between: Annotated[list[str], Field(min_length=2, max_length=2)]
    rho: Annotated[float, Field(gt=-1, lt=1)]


@dataclass
class Variables:
    """Every input of a study by name: `random` ones, and `fixed` numbers."""

    random: dict[str, Marginal] = field(default_factory=dict)
    fixed: dict[str, float] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    definitions: dict[str, Definition] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)  # inputs that name a shared variable
    # Inputs and entries that are expressions of random variables, with the names of those.
    derived: dict[str, list[str]] = field(default_factory=dict)
    pearson: dict[tuple[str, str], float] = field(default_factory=dict)
    # For each input whose mean or variance is uncertain, the input at each low and high value.
    uncertain: dict[str, list[Marginal | float]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def gather(
        cls,
        quantities: Iterable[tuple[str, str, Quantity]],
        shared: Mapping[str, Definition],
        correlations: Sequence[Correlation],
    ) -> "Variables":
        """Link each (key, name, quantity) to its variable, and check them all."""
        variables, mistakes, known = (
            cls(),
            Mistakes(),
            {n for n, spec in shared.items() if not isinstance(spec, Expression)},
        )
        quantities = list(quantities)
        for key, name, quantity in quantities:
            known |= set() if isinstance(quantity.definition, Expression) else {name}
            with mistakes.gathering():
                variables._link(key, name, quantity, shared)
        for name, spec in shared.items():
            if isinstance(spec, Expression):
                variables._note_derived(name, spec)
            elif name not in variables.definitions:
                variables.warnings.append(f"variables.{name} is not used by the model")
        pairs: set[tuple[str, str]] = set()
        for number, correlation in enumerate(correlations, 1):
            with mistakes.gathering(f"correlation[{number}].between"):
                variables._correlate(correlation, known, pairs)
            if mistakes.are_many:
                break
        mistakes.raise_any()
        variables._check_uncertain_means()
        for _, name, quantity in quantities:
            if isinstance(quantity.definition, Expression):
                variables._warn_if_impossible(
                    name, variables.marginal_of(quantity), quantity.measure
                )
        return variables

    @property
    def means(self) -> dict[str, float]:
        return self.fixed | {name: marginal.mean for name, marginal in self.random.items()}

    @property
    def scales(self) -> dict[str, list[float]]:
        """The scales of fluctuation of those that are random fields."""
        found = {n: getattr(self.definitions[n], "scale_of_fluctuation", None) for n in self.random}
        return {name: scale for name, scale in found.items() if scale}

    @property
    def yearly(self) -> list[str]:
        """Those that are given by return periods."""
        return [n for n in self.random if getattr(self.definitions[n], "return_periods", None)]

    @property
    def uncertain_shape(self) -> list[int]:
        """The points of `with_means_moved` for all that are uncertain, as an array's shape."""
        return [len(each) for each in self.uncertain.values()]

    @np.errstate(all="ignore")
    def marginal_of(self, quantity: Quantity) -> Marginal | None:
        """None if it is not random. An expression's is that of a sample, which serves for checks
        but not for its tails."""
        if quantity.variable or not self.random.keys() & quantity.variables:
            return self.random.get(quantity.variable or "")
        joint = self.joint()
        sample = quantity.at(joint.by_name(joint.to_physical(joint.trial_points(_TRIAL_SAMPLES))))
        finite = sample[np.isfinite(sample), None]
        return Marginal(_OfSample(finite)) if len(finite) else None

    def add_normal(self, name: str, mean: float, sd: float, unit: str) -> None:
        """A variable that a model makes for itself, such as a joint's scatter."""
        if name in self.definitions:
            raise StudyError(f"variables.{name}: the model uses this name for its own; rename it")
        self._define(name, name, Distribution(mean=float(mean), sd=float(sd)), unit)

    def joint(self) -> Joint:
        columns = {name: i for i, name in enumerate(self.random)}
        constants = {name: self.fixed[name] for name in self.uncertain if name in self.fixed}
        return Joint(columns, list(self.random.values()), self._score_correlation(), constants)

    def with_means_moved(self, names: Iterable[str]) -> Iterator["Variables"]:
        """At each combination of the low and high means of `names`, which are uncertain."""
        sides = {name: self.uncertain[name] for name in names}
        for choice in product(*sides.values()) if sides else ():
            moved = dict(zip(sides, choice, strict=True))
            random = {name: x for name, x in moved.items() if isinstance(x, Marginal)}
            fixed = {name: x for name, x in moved.items() if not isinstance(x, Marginal)}
            yield replace(self, random=self.random | random, fixed=self.fixed | fixed)

    def _link(
        self, key: str, name: str, quantity: Quantity, shared: Mapping[str, Definition]
    ) -> None:
        if isinstance(quantity.definition, Expression):
            return self._link_terms(key, name, quantity, shared)
        if isinstance(quantity.definition, str):
            self.aliases[name] = quantity.definition
            name = quantity.definition
            if name not in self.definitions:
                self._define(f"variables.{name}", name, shared[name], quantity.measure.unit)
        elif name in shared:
            raise StudyError(
                f'{key}: [variables] also has {name!r}; write "{name}" here, or rename it'
            )
        elif name in self.definitions:
            raise StudyError(f"{key}: another input is also called {name!r}; rename one entry")
        else:
            self._define(key, name, quantity.definition, quantity.measure.unit)
        if isinstance(spec := self.definitions[name], FromFile):
            self._check_file(key, name, spec, quantity.measure.unit)
        marginal = self.random.get(name)
        quantity.variable = name if marginal or name in self.uncertain else None
        quantity.mean = marginal.mean if marginal else self.fixed[name]
        quantity.variables = (name,) if quantity.variable else ()
        self.units[name] = self.units[name] or quantity.measure.unit
        if marginal and quantity.measure == FRICTION:
            marginal.is_friction = True
        self._check_mean(key, name, quantity)
        possible = quantity.measure.in_words()
        for moved in self.uncertain.get(name, ()):
            mean = moved.mean if isinstance(moved, Marginal) else moved
            if not quantity.measure.allows(mean):
                raise StudyError(
                    f"{key}: mean_cov moves its mean to {mean:g}; it must be {possible}"
                )
        return self._warn_if_impossible(name, marginal, quantity.measure)

    @np.errstate(all="ignore")
    def _link_terms(
        self, key: str, name: str, quantity: Quantity, shared: Mapping[str, Definition]
    ) -> None:
        assert isinstance(quantity.definition, Expression)
        names = quantity.definition.names
        for own in names:
            if own not in self.definitions:
                self._link(f"variables.{own}", own, Quantity(own, Measure()), shared)
            if own in self.scales:
                raise StudyError(f"{key}: {own} is a random field, which no expression can take")
        for own in quantity.definition.summands:
            self.units[own] = self.units[own] or quantity.measure.unit
        quantity.terms = {own: np.float64(self.means[own]) for own in names}
        quantity.variables = tuple(n for n in names if n in self.random or n in self.uncertain)
        self._note_derived(name, quantity.definition)
        quantity.mean = float(quantity.definition.evaluate(quantity.terms))
        if not np.isfinite(quantity.mean):
            raise StudyError(f"{key}: the expression has no finite value at the means")
        self._check_mean(key, name, quantity)

    def _note_derived(self, name: str, expression: Expression) -> None:
        if random := [own for own in expression.names if own in self.random]:
            self.derived[name] = random

    def _check_mean(self, key: str, name: str, quantity: Quantity) -> None:
        if not quantity.measure.allows(quantity.mean):
            possible = quantity.measure.in_words()
            raise StudyError(f"{key}: its mean must be {possible}, not {quantity.mean:g}")
        if warning := quantity.measure.unit_warning(quantity.mean):
            self.warnings.append(f"{name}: {warning}")

    def _warn_if_impossible(self, name: str, marginal: Marginal | None, measure: Measure) -> None:
        outside = marginal.probability_outside(*measure.bounds) if marginal else 0.0
        if outside > _MAX_IMPOSSIBLE and not measure.wraps:
            possible = measure.in_words()
            self.warnings.append(
                f"{name} must be {possible}, but {100 * outside:.1f} % of its distribution is "
                "not; the methods use such samples. Truncate it with min and max, "
                "or choose a bounded distribution"
            )

    def _check_file(self, key: str, name: str, spec: FromFile, unit: str) -> None:
        origin = spec.origin
        try:
            own = check_unit(origin.place, origin.unit, unit, origin.scale, origin.noted_units)
            own += fit_warnings(spec)
        except ValueError as error:
            raise StudyError(f"{key}: {error}") from None
        found = [*origin.warnings, *(f"{name}: {warning}" for warning in own)]
        self.warnings += [warning for warning in found if warning not in self.warnings]

    def _define(self, key: str, name: str, spec: Definition, unit: str) -> None:
        if isinstance(spec, float):
            self.fixed[name] = spec
        elif not isinstance(spec, Distribution):
            self.random[name] = Marginal(spec)
        elif spec.spread == 0 and spec.mean is not None:
            self.fixed[name] = spec.mean
        else:
            try:
                self.random[name] = Prediction(spec) if spec.tests else Marginal.from_input(spec)
            except ValueError as error:
                raise StudyError(f"{key}: {error}") from error
        self.definitions[name], self.units[name] = spec, unit
        if not isinstance(spec, Distribution):
            return
        if (cov := spec.cov or 0) > _MAX_USUAL_COV:
            self.warnings.append(
                f"{name}: a cov of {cov:g} is {100 * cov:g} %; for {cov:g} % write {cov / 100:g}"
            )
        covs = {
            "mean_cov": spec.mean_cov,
            "variance_cov": spec.variance_cov if spec.spread else None,
        }
        if given := [own for own, cov in covs.items() if cov]:
            factors = product(*((1 - cov, 1 + cov) if cov else (1.0,) for cov in covs.values()))
            try:
                self.uncertain[name] = [self._shifted(name, spec, *each) for each in factors]
            except ValueError as error:
                moved = " and ".join(own.removesuffix("_cov") for own in given)
                raise StudyError(f"{key}.{given[0]}: with the {moved} moved, {error}") from error
            if prod(self.uncertain_shape) > 2**_MAX_UNCERTAIN:
                raise StudyError(
                    f"{key}.{given[-1]}: at most {_MAX_UNCERTAIN} means and variances can have one"
                )

    def _shifted(
        self, name: str, spec: Distribution, factor: float, of_variance: float
    ) -> Marginal | float:
        if name in self.fixed:
            return self.fixed[name] * factor
        marginal = self.random[name]
        if spec.dist == "exponential":  # a new mean would be a new sd too
            return marginal.moved((factor - 1) * marginal.mean)
        return Marginal.from_input(spec.with_moments_times(factor, of_variance, marginal.mean))

    def _check_uncertain_means(self) -> None:
        if not self.uncertain:
            return
        if not self.random:
            self.warnings.append("mean_cov has no effect: with no random variable there is no Pf")
        self._score_correlation()  # a mistake at the input means is not mean_cov's
        correlated = [name for name in self.uncertain if any(name in p for p in self.pearson)]
        try:
            for moved in self.with_means_moved(correlated):
                moved._score_correlation()
        except StudyError as error:
            raise StudyError(f"{error}, once mean_cov has moved the means") from None

    def _correlate(
        self, correlation: Correlation, known: set[str], pairs: set[tuple[str, str]]
    ) -> None:
        for name in correlation.between:
            if name not in known:
                raise StudyError(f"there is no variable {name!r}; {suggest(name, self.random)}")
        first, second = sorted(self.aliases.get(name, name) for name in correlation.between)
        if first == second:
            raise StudyError(f"both names are the variable {first!r}")
        if (first, second) in pairs:
            raise StudyError(f"{first} and {second} already have a correlation")
        pairs.add((first, second))
        if first in self.random and second in self.random:
            self.pearson[first, second] = correlation.rho
        else:
            self.warnings.append(
                f"the correlation between {first} and {second} has no effect: "
                "they are not both random inputs of the model"
            )

    def _score_correlation(self) -> Array | None:
        if not any(self.pearson.values()):
            return None
        names = {name: i for i, name in enumerate(self.random)}
        matrix = np.eye(len(names))
        for (first, second), rho in self.pearson.items():
            i, j = names[first], names[second]
            try:
                matrix[i, j] = score_correlation(self.random[first], self.random[second], rho)
            except ValueError as error:
                key = f"correlation between {first} and {second}"
                raise StudyError(f"{key}: rho is {rho:g}, but {error}") from error
            matrix[j, i] = matrix[i, j]
        if np.linalg.eigvalsh(matrix)[0] < 1e-10:
            paired = {name for pair in self.pearson for name in pair}
            among = ", ".join(name for name in names if name in paired)
            raise StudyError(
                f"correlation: no joint distribution of {among} has these coefficients together "
                "(their matrix is not positive definite)"
            )
        return matrix
