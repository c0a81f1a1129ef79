"""The bolt force that a block needs, as a fraction of its weight, by the scalar method.

Friction φ and the sliding angle θ are the two variables. A design reaches FORM's β when no point
within that distance in standard normal space fails, so each answer is a maximum over a circle.
"""

from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.rock.key_block.inputs import Bolts
from ot_slope.models.rock.key_block.scalar import Slide
from ot_slope.probability.variables import Variables

_CIRCLE = np.linspace(0, 2 * np.pi, 2880, endpoint=False)
_MAX_BETA = 10.0


@dataclass(frozen=True)
class ScalarDesign:
    """Angles are in radians."""

    slide: Slide
    bolts: Bolts
    variables: Variables

    @property
    def plunge(self) -> float:
        return np.radians(self.bolts.plunge)

    def papers_rule(self) -> dict[str, float]:
        """Ohnishi and Nishiyama's (13–17). Its force is NaN if no bolt at this plunge will do."""
        mean = self.friction(np.zeros(1), at_mean=True)[0]
        friction, angle = self.circle(self.bolts.target_beta)
        # On the margin in angles, which goes on past 90°: γ₀·μ is only a step in the rule.
        factor = np.max(self.friction_needed(angle) - (friction - mean)) / mean
        reduced, plunge = mean / factor, np.radians(self.slide.plunge)
        efficiency = np.cos(plunge + self.plunge - reduced)
        force = np.sin(plunge - reduced) / efficiency if efficiency > 0 else np.nan
        return {
            "design_factor": factor,
            "design_friction": np.degrees(reduced),
            "force_ratio": 0.0 if reduced >= plunge else force,
        }

    def force_for_target(self) -> float:
        """NaN if no force reaches it."""
        force = self.force_for(self.bolts.target_beta)
        return force if np.isfinite(force) else np.nan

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
