# %% [markdown]
# # Lesson 12. A flood survived
#
# **The dyke stood last winter's flood. Is it safer than we thought?**
#
# A fragility curve gives Pf at each river level. The bundled study `dyke-after-flood` draws it
# before and after a flood of 4.8 m that the dyke survived.

# %%
import matplotlib.pyplot as plt

import ot_slope

result = ot_slope.load("dyke-after-flood").run()
curve = result.to_dict()["fragility"]["limit_states"]["landward"]
before, after = curve["total_before"], curve["total"]
print(f"a year's Pf: {before['pf']:.1%} before, {after['pf']:.1%} after")

# %%
ot_slope.figures.fragility(result)
plt.show()

# %% [markdown]
# The soil is the same now as then, so no lower river can fail the dyke: the curve drops away at the
# flood's level. Most of the old Pf came from ordinary floods on unusually weak soil, and that soil
# is now ruled out. A year's Pf falls from 3 % to 0.3 %.
#
# All this rests on the dyke being unchanged. A burrow, a dry summer's cracks or a longer flood is
# not in the model, and surviving says nothing about them.
#
# ## Exercise
#
# What would an ordinary winter, with the river at 3.5 m, have proved?
#
# ## Answer

# %%
winter = {"name": "winter", "outcome": "survived", "set": {"river": 3.5}}
changes = {"observations": [winter], "fragility": None}
ordinary = ot_slope.load("dyke-after-flood", changes).run().pf
print(f"Pf {ordinary:.1%}")

# %% [markdown]
# Less: Pf would be 1.3 %. The harder the test, the more it teaches.
#
# See [fragility curves](../design.md#fragility) and [observations](../observations.md).
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore dyke-after-flood`. Raise the mean of
# `river`, and watch the water table rise in the drawing. Monte Carlo's Pf is that before the flood,
# and Updating's that after it. Is their ratio larger for a low river or a high one?
