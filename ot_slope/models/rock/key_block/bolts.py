"""The bolt force that a block needs in the study's own model, and the paper's rule beside it."""

from typing import Any

from ot_slope.models.rock.key_block.blocks import Block
from ot_slope.models.rock.key_block.inputs import KeyBlockInputs
from ot_slope.models.rock.key_block.scalar import Slide
from ot_slope.models.rock.key_block.scalar_bolts import ScalarDesign
from ot_slope.models.rock.key_block.vector_bolts import VectorDesign
from ot_slope.probability.variables import Variables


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
        **rule,
        "beta_with_force": design.beta_with(rule["force_ratio"]),
    }
