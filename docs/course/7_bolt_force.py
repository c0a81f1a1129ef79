# %% [markdown]
# # Lesson 7. From β to a bolt force
#
# **The client asks for β = 3. How strong must the bolts be?**
#
# Take the block at the site where tests scatter by 2 kPa and 6°, and bolt it at a plunge of 10°.
# Design runs the analysis backwards: the TOML table `design` names the input to vary, its range and
# the target, and ot-slope searches with FORM. Importance sampling then checks the answer.

# %%
import matplotlib.pyplot as plt

import ot_slope


def size_bolts(friction_sd):
    model = {
        "type": "block",
        "weight": 460,
        "dip": 46.8,
        "length": 10.96,
        "cohesion": {"mean": 10, "sd": 2},
        "friction": {"mean": 39, "sd": friction_sd},
        "anchor": {"force": 0, "plunge": 10},
    }
    tables = {
        "model": model,
        "design": {"vary": "anchor.force", "bounds": [0, 250], "target_beta": 3},
        "analysis": {"methods": ["form", "is"], "samples": 5_000},
    }
    result = ot_slope.Study.from_dict(tables).run()
    design = result.to_dict()["design"]
    sliding = design["limit_states"]["sliding"]
    print(f"{design['value']:.0f} kN/m   FS {sliding['factor_of_safety']:.2f}")
    print(f"beta by sampling {sliding['methods']['is']['beta']:.1f}")
    return result, design


result, design = size_bolts(friction_sd=6)
for name, value in design["design_point"].items():
    print(f"{name}: design value {value:.1f}, {design['partial_factors'][name]:.2f} of its mean")

# %%
ot_slope.figures.design(result)
plt.show()

# %% [markdown]
# The bolts must give 136 kN/m, and sampling confirms β = 3.0. The factor of safety comes out at
# 1.75: a result, no longer a choice.
#
# The design point turns this into a check by hand. With a friction angle of 22.4° and a cohesion of
# 7.7 kPa, the bolted block just stands. These are 0.57 and 0.77 of their means. Each *ratio to
# mean* does the job of a partial factor for this block, though Eurocode 7 applies its factors to
# characteristic values. The more important input is reduced more.
#
# A partial factor is safe only if it covers everything that scatters. Ohnishi and Nishiyama size
# bolts for key blocks by reducing the friction angle, and holding the block at its *mean* dip.

# %%
mine = ot_slope.load("mine-slope-scalar", {"analysis.methods": []}).run().to_dict()
bolts = mine["limit_states"]["1+2+3"]["details"]["bolts"]
print({name: round(value, 2) for name, value in bolts.items()})

# %% [markdown]
# For the same target, their rule asks for 0.35 of the block's weight. But the dip scatters too, and
# that force reaches only β = 1.17. The target needs 1.86 times the weight. Whatever rule gave you
# a force, put it back in and compute β.
#
# ## Exercise
#
# Back at our block, mapping shows that the tests mixed two joint sets. On the set that matters,
# friction has the same mean and an sd of only 3°. How much bolting does that save?
#
# ## Answer

# %%
_, mapped = size_bolts(friction_sd=3)
print(f"saving {1 - mapped['value'] / design['value']:.0%}")

# %% [markdown]
# Now 66 kN/m is enough, a saving of 52 %. A factor of safety of 1.37 gives the same β as before.
# This is how a site investigation pays for itself, and a fixed factor of safety cannot show it.
#
# *Source.* Ohnishi and Nishiyama, "確率論的手法を用いた掘削面におけるキーブロック安定解析" (a
# probabilistic analysis of key blocks in excavated faces). The forces here are recomputed, and
# differ from those printed: see [key blocks](../models/key-block.md#bolts).
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore rigid-block-remedies`. This is the
# block before it is bolted. Pin the state, and lower both standard deviations as far as you dare.
# Could testing alone reach the client's β of three?
