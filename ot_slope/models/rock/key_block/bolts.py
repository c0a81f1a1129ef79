"""The bolt force that a block needs in the study's own model, and the paper's rule beside it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ot_slope.errors import first_few
from ot_slope.models.rock.key_block.blocks import Block
from ot_slope.models.rock.key_block.inputs import KeyBlockInputs
from ot_slope.models.rock.key_block.scalar import Slide
from ot_slope.models.rock.key_block.scalar_bolts import ScalarDesign
from ot_slope.models.rock.key_block.vector_bolts import VectorDesign
from ot_slope.probability.variables import Variables

_MAX_NAMED = 5


def bolt_design(
    block: Block, inputs: KeyBlockInputs, variables: Variables, seed: int
) -> dict[str, Any] | None:
    """None for a block that does not slide at the means. `force` is in kN, and the ratios are to
    the block's weight; they are NaN where no bolt at this plunge will do."""
    bolts, slide = inputs.bolts, Slide.of(block)
    if not (bolts and slide):
        return None
    scalar = ScalarDesign(slide, bolts, variables)
    design = (
        scalar if inputs.kinematics == "scalar" else VectorDesign(block, bolts, variables, seed)
    )
    ratio, rule, weight = design.force_for_target(), scalar.papers_rule(), block.weight(inputs)
    return {
        **({"force": ratio * weight} if weight else {}),
        "direct_force_ratio": ratio,
        "trend": block.bolt(0.0).trend,
        **rule,
        "beta_with_force": design.beta_with(rule["force_ratio"]),
    }


def greatest_need(designs: dict[str, dict[str, Any]], doubted: list[str], beta: float) -> str:
    """For the summary: the block that is likeliest to fail need not be the one that sizes the
    bolts. `doubted` names the blocks that have `doubts`."""
    forces = {name: own.get("force", own["direct_force_ratio"]) for name, own in designs.items()}
    needy = [name for name, force in forces.items() if force > 0]
    other = " other" * bool(doubted)
    said = f"No{other} block needs bolts for β {beta:g}."
    if name := max(needy, key=forces.__getitem__, default=None):
        force = forces[name]
        amount = kilonewtons(force) if "force" in designs[name] else f"{force:.3g} of its weight"
        said = f"For β {beta:g}, block {name} needs a bolt force of {amount}"
        said += f", the greatest of {len(needy)} that need bolts." if len(needy) > 1 else "."
    named = first_few(doubted, _MAX_NAMED)
    return f"The bolts of {named} are left open: see the warnings. " * bool(doubted) + said


def kilonewtons(force: float) -> str:
    return f"{force:,.0f} kN" if force >= 100 else f"{force:.3g} kN"


def doubts(
    block: Block,
    design: dict[str, Any] | None,
    inputs: KeyBlockInputs,
    variables: Variables,
    seed: int,
) -> Iterator[str]:
    """Of a block's `bolt_design`. One without a force must not pass for one that needs none."""
    if not (bolts := inputs.bolts):
        return
    target, is_vector = f"the target β of {bolts.target_beta:g}", inputs.kinematics == "vector"
    if not design:
        if block.falls:
            yield "no bolt force is given for a block that falls; it needs more than its weight"
        elif (
            is_vector
            and VectorDesign(block, bolts, variables, seed).beta_with(0.0) < bolts.target_beta
        ):
            yield f"{target} is missed, but no bolt force is given, as nothing slides at the means"
        return
    bolt = f"bolt with a trend of {design['trend']:.0f}° and a plunge of {bolts.plunge:g}°"
    if np.isnan(design["direct_force_ratio"]):
        yield f"no {bolt} reaches {target}"
    elif design["direct_force_ratio"] and block.bolt(bolts.plunge) @ block.face.outward({}) > -1e-9:
        yield f"a {bolt} does not enter the rock, so its force is of no use; change bolts.plunge"
    if not is_vector and block.inputs & variables.uncertain.keys():
        yield 'the bolt force leaves out mean_cov and variance_cov; use kinematics = "vector"'
