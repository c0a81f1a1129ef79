# %% [markdown]
# # Lesson 3. Why FOSM depends on how the safety margin is written, and FORM does not
#
# **Three engineers check one anchor with the same data. Can they get three answers?**
#
# A ground anchor holds 600 kN on average, with a COV of 0.1. Its load averages 300 kN, with a COV
# of 0.3. Both are normal, and they are independent.
#
# One engineer writes the safety margin as R − S, another as R/S − 1, the third as ln(R/S). All
# three are negative in just the same cases, so the anchor has only one Pf.

# %%
import matplotlib.pyplot as plt

import ot_slope


def anchor(margin, dist):
    tables = {
        "variables": {
            "capacity": {"dist": dist, "mean": 600, "cov": 0.1},
            "load": {"dist": dist, "mean": 300, "cov": 0.3},
        },
        "model": {
            "type": "formula",
            "limit_states": {"pullout": {"resistance": "capacity", "load": "load"}},
        },
        "analysis": {"methods": ["fosm", "form"], "margin": margin},
    }
    result = ot_slope.Study.from_dict(tables).run()
    fosm, form = result.records()
    print(f"{margin:10}  FOSM {fosm['beta']:.2f} (Pf {fosm['pf']:.1%})  FORM {form['beta']:.2f}")
    return result


margins = ["difference", "ratio", "log"]
normal = {margin: anchor(margin, "normal") for margin in margins}

# %% [markdown]
# FOSM gives β = 2.77, 1.58 and 2.19, so its Pf runs from 0.3 % to 5.7 %. The first-order
# reliability method, FORM, gives 2.77 every time. The figure shows why.

# %%
figure, axes = plt.subplots(1, 3, figsize=(15, 6), layout="constrained")
for ax, margin in zip(axes, margins, strict=True):
    ot_slope.figures.standard_space(normal[margin], ax=ax)
    ax.set_title(f'margin = "{margin}"', loc="left")
plt.show()

# %% [markdown]
# This is *standard normal space*: each input is rescaled to a bell curve with mean zero and sd one.
# The farther a point is from the origin, the less likely it is.
#
# FOSM takes the safety margin's derivatives at the mean values, where nothing fails, and follows
# them in a straight line to guess where failure begins. R − S really is straight, so that guess is
# right. The other two safety margins curve on the way, and the dashed line lands in the wrong
# place.
#
# FORM goes to the limit state surface itself, which all three safety margins share, and finds its
# nearest point. That is the *design point*, the likeliest way to fail, and β is its distance from
# the origin. Here capacity and load meet at 508 kN.
#
# FORM's one approximation is to take that surface as straight. This one is straight, so the answer
# is exact. On a curved surface it is not: check it by sampling.
#
# ## Exercise
#
# So is R − S always the one to use? Make both inputs *lognormal*, with the same means and COVs.
# Their logarithms are then normal: they are never negative, and have a long upper tail.
#
# ## Answer

# %%
lognormal = {margin: anchor(margin, "lognormal") for margin in margins}

# %% [markdown]
# No. FORM now gives 2.36, which is again exact, and all three engineers are wrong. The first errs
# on the unsafe side. FOSM's answers have not moved at all, for it reads only means and standard
# deviations, and never the shape of a distribution.
#
# See [the methods](../methods.md#form) and [formulas](../models/formula.md).
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore rigid-block`. Raise the friction
# angle's mean by a few degrees, and watch FOSM's line leave the limit state surface in standard
# normal space. Then make it lognormal: FORM's β moves, and FOSM's does not.
