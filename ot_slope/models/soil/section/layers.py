"""A layer's table: its outline, its weight, its law of strength and its water."""

from operator import attrgetter
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import ValidationInfo, field_validator, model_validator
from pydantic_core import PydanticKnownError

from ot_slope.inputs.quantity import (
    Fraction,
    Friction,
    Measure,
    Quantity,
    Stress,
    UnitWeight,
    default,
)
from ot_slope.inputs.table import Name, Table
from ot_slope.models.soil.section import strength as laws
from ot_slope.models.soil.section.coordinates import Polygon, Polyline, WaterLine
from ot_slope.models.soil.section.strength import LAWS, Law

STRENGTH_KEYS = tuple(
    dict.fromkeys(key for law in LAWS.values() for key in law.required + law.optional)
)
_ZERO = Quantity(0.0, Measure(), mean=0.0)

Gradient = Annotated[Quantity, Measure("kPa/m")]
Positive = Annotated[Quantity, Measure(above=0)]
Apart = Annotated[Quantity, Measure("°", at_least=0, at_most=90)]


class Bedding(Table):
    dip: Annotated[Quantity, Measure("°", at_least=-180, at_most=180)]  # anticlockwise from x
    cohesion: Stress
    friction: Friction


class LayerBedding(Bedding):
    within: Apart = default(5)
    beyond: Apart = default(30)


class Layer(Table):
    """The first layer is all the ground; each later one lies under `top` or within `polygon`."""

    name: Name
    top: Polyline | None = None
    polygon: Polygon | None = None
    unit_weight: UnitWeight
    saturated_unit_weight: UnitWeight | None = None
    strength: Literal[
        "mohr-coulomb", "undrained", "shansep", "power", "hoek-brown", "anisotropic"
    ] = "mohr-coulomb"
    cohesion: Stress | None = None
    cohesion_gradient: Gradient | None = None
    friction: Friction | None = None
    su: Stress | None = None
    su_gradient: Gradient | None = None
    su_ratio: (
        Annotated[Quantity, Measure(above=0, usual=(0, 2), mistaken_for="per cent")] | None
    ) = None
    exponent: Annotated[Quantity, Measure(at_least=0, at_most=1)] | None = None
    ocr: Positive | None = None
    pop: Stress | None = None
    su_min: Stress | None = None
    coefficient: Annotated[Quantity, Measure(at_least=0)] | None = None
    offset: Stress | None = None
    ucs: (
        Annotated[Quantity, Measure("kPa", above=0, usual=(250, 1e6), mistaken_for="MPa or Pa")]
        | None
    ) = None
    gsi: Annotated[Quantity, Measure(at_least=0, at_most=100)] | None = None
    mi: Positive | None = None
    disturbance: Fraction | None = None
    bedding: LayerBedding | None = None
    ru: Fraction | None = None
    piezometric: WaterLine | None = None
    permeability: (
        Annotated[Quantity, Measure("m/s", above=0, usual=(0, 1), mistaken_for="m/day")] | None
    ) = None
    anisotropy: Positive | None = None
    undrained_intercept: Stress | None = None
    undrained_angle: Friction | None = None

    @property
    def law(self) -> Law:
        return LAWS[self.strength]

    @property
    def c(self) -> Quantity:
        """Of the straight line, by whichever key; as are the next two."""
        return self.cohesion or self.su or _ZERO

    @property
    def c_gradient(self) -> Quantity | None:
        return self.cohesion_gradient or self.su_gradient

    @property
    def phi(self) -> Quantity:
        return self.friction or _ZERO

    @property
    def terms(self) -> list[Quantity]:
        """The arguments of its law's formula."""
        return [
            attrgetter(key)(self) or Quantity(absent, Measure(), mean=absent)
            for key, absent in self.law.terms
        ]

    def in_effect(self) -> dict[str, Any]:
        defaults = {key: x for key, x in self.law.terms if x and not (key == "ocr" and self.pop)}
        return {key: defaults.get(key) if value is None else value for key, value in self}

    @property
    def strength_inputs(self) -> list[Quantity]:
        undrained = self.undrained_intercept, self.undrained_angle
        return [own for own in (self.c, self.c_gradient, self.phi, *self.terms, *undrained) if own]

    @property
    def lacks(self) -> tuple[bool, bool]:
        """At the means: whether it has no cohesion at any depth, and whether no friction."""
        cohesions = [self.c, self.c_gradient, self.bedding and self.bedding.cohesion]
        angles = [self.phi, self.bedding and self.bedding.friction]
        has_c, has_phi = (any(own and own.mean for own in kind) for kind in (cohesions, angles))
        curved = self.law.is_curved
        return not (has_c or curved or self.strength == "shansep"), not (has_phi or curved)

    def rough_strength(self, depth: float, slope: float) -> float:
        """τ [kPa] at σ′ = σv′ = γ·depth, on a base that rises by `slope` along x: good enough to
        tell the weaker of two layers."""
        stress, terms = self.unit_weight.mean * depth, [own.mean for own in self.terms]
        straight = self.c.mean + stress * float(np.tan(np.radians(self.phi.mean)))
        if self.law.is_curved:
            return straight + laws.curved_strength(self.law.number, stress, terms)
        if self.law.number == laws.SHANSEP:
            return max(laws.shansep(stress, *terms[:4]), terms[4])
        if self.law.number == laws.ANISOTROPIC:
            along = terms[3] + stress * float(np.tan(np.radians(terms[4])))
            return straight + laws.bedding_share(slope, *terms[:3]) * (along - straight)
        return straight

    @field_validator(*STRENGTH_KEYS)
    @classmethod
    def _of_its_law(cls, value: Any, info: ValidationInfo) -> Any:
        if not (law := LAWS.get(name := info.data.get("strength", ""))):
            return value
        if value is None and info.field_name in law.required:
            raise PydanticKnownError("missing")
        if value is not None and info.field_name not in (keys := law.required + law.optional):
            owner = next(
                n for n, own in LAWS.items() if info.field_name in own.required + own.optional
            )
            raise ValueError(
                f'it belongs to strength = "{owner}", and "{name}" takes {", ".join(keys)}'
            )
        return value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for first, second in (("ocr", "pop"), ("ru", "piezometric")):
            if getattr(self, first) and getattr(self, second):
                raise ValueError(f"give {first} or {second}, not both")
        if bool(self.undrained_intercept) != bool(self.undrained_angle):
            raise ValueError("give both undrained_intercept and undrained_angle, or neither")
        if self.undrained_angle and self.strength != "mohr-coulomb":
            raise ValueError(
                'undrained_intercept and undrained_angle need strength = "mohr-coulomb"'
            )
        return self
