"""The bolt force that a block needs, as a fraction of its weight, by the scalar method.

Friction φ and the sliding angle θ are the two variables. A design reaches FORM's β when no point
within that distance in standard normal space fails, so each answer is a maximum over a circle.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.rock.key_block.inputs import Bolts
from ot_slope.models.rock.key_block.scalar import Slide
from ot_slope.probability.variables import Variables

_CIRCLE = np.linspace(0, 2 * np.pi, 2880, endpoint=False)
_MAX_BETA = 10.0


def bolt_design(slide: Slide, bolts: Bolts, variables: Variables) -> dict[str, Any]:
    """Ohnishi and Nishiyama's rule (13–17), the β that it gives, and the force for the target.

    A force is NaN where no bolt at this plunge will do.
    """
    design = _Design(slide, np.radians(bolts.plunge), variables)
    mean = design.friction(np.zeros(1), at_mean=True)[0]
    friction, angle = design.circle(bolts.target_beta)
    # On the margin in angles, which goes on past 90°: γ₀·μ is only a step in the rule.
    factor = np.max(design.friction_needed(angle) - (friction - mean)) / mean
    reduced, plunge = mean / factor, np.radians(slide.plunge)
    efficiency = np.cos(plunge + design.plunge - reduced)
    by_rule = np.sin(plunge - reduced) / efficiency if efficiency > 0 else np.nan
    by_rule = 0.0 if reduced >= plunge else by_rule
    direct = design.force_for(bolts.target_beta)
    return {
        "design_factor": factor,
        "design_friction": np.degrees(reduced),
        "force_ratio": by_rule,
        "beta_with_force": design.beta_with(by_rule),
        "direct_force_ratio": direct if np.isfinite(direct) else np.nan,
    }


@dataclass(frozen=True)
class _Design:
    """Angles are in radians."""

    slide: Slide
    plunge: float  # of the bolt
    variables: Variables

    def friction(self, scores: Array, at_mean: bool = False) -> Array:
        """Of two planes, the mean weighted by their normal forces, with both at the same score."""
        angles = []
        for friction in self.slide.frictions:
            marginal = None if at_mean else self.variables.random.get(friction.variable or "")
            angles.append(marginal.from_score(scores) if marginal else 0 * scores + friction.mean)
        return np.radians(np.average(angles, axis=0, weights=self.slide.normal_forces))

    def circle(self, beta: float) -> tuple[Array, Array]:
        """φ and θ all round the circle of that radius."""
        angle = self.slide.plunge + self.slide.spread * beta * np.sin(_CIRCLE)
        return self.friction(beta * np.cos(_CIRCLE)), np.radians(angle)

    def friction_needed(self, angle: Array) -> Array:
        if self.slide.on_one_plane:
            return angle
        return np.arctan(np.sin(angle.clip(-np.pi / 2, np.pi / 2)) / sum(self.slide.normal_forces))

    def force_for(self, beta: float) -> float:
        """The minimum force that holds everywhere on the circle; infinite if none does."""
        friction, angle = self.circle(beta)
        tan_friction = np.tan(friction.clip(max=np.pi / 2))
        normal: Array | float = np.cos(angle)
        wedging = 1.0
        if not self.slide.on_one_plane:
            # The bolt's push across the line is wedged as the weight is.
            normal = float(np.sum(self.slide.normal_forces))
            wedging = normal / np.cos(np.radians(self.slide.plunge))
        deficit = np.where(angle > 0, np.sin(angle) - normal * tan_friction, 0.0)
        gain = np.cos(angle + self.plunge) + wedging * np.sin(angle + self.plunge) * tan_friction
        needed = np.where(gain > 0, deficit / gain, np.inf)
        return float(np.max(needed, initial=0.0, where=deficit > 0))

    def beta_with(self, force: float) -> float:
        """FORM's β of the bolted block; NaN if it still fails at the medians, or never does."""
        low, high = 0.0, _MAX_BETA
        if not self.force_for(low) <= force < self.force_for(high):
            return np.nan
        while high - low > 1e-5:
            middle = (low + high) / 2
            low, high = (middle, high) if self.force_for(middle) <= force else (low, middle)
        return low
