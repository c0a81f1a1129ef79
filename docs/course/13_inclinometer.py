# %% [markdown]
# # Lesson 13. A wall and its inclinometer
#
# **The wall has moved more than predicted. May we dig on?**
#
# The observational method measures as it digs. In the bundled study `monitored-wall` the limit is
# 50 mm, one stage is still to dig, and the inclinometer reads 33 mm.

# %%
import matplotlib.pyplot as plt

import ot_slope

quick = {"analysis.methods": ["mc"], "analysis.samples": 5000}
result = ot_slope.load("monitored-wall", quick).run()
data = result.to_dict()
predicted = 1000 * data["details"]["stages"][1]["max_deflection"]
before = data["limit_states"]["deflection"]["methods"]["mc"]["pf"]
print(f"predicted {predicted:.0f} mm; Pf {before:.0%} before the reading, {result.pf:.0%} after")

# %%
ot_slope.figures.updated_input(result, "sand.friction")
plt.show()

# %% [markdown]
# The mean values predict 24 mm at this stage. The reading is within the limit, but it says that the
# sand is weaker and softer than was thought. The chance of passing the limit in the last stage
# rises from about 0.04 to 0.3: the time to add a strut is now.
#
# ## Exercise
#
# Is the wall itself in danger?
#
# ## Answer

# %%
for name, state in data["updated"]["limit_states"].items():
    print(f"{name}: Pf under {state['pf_interval'][1]:.0e}")

# %% [markdown]
# Not in bending or buckling, whose Pf stay negligible. Deflection is a limit state of
# serviceability. But the study does not check the embedment or the base, and its summary says so.
#
# See [observations](../observations.md) and [the wall](../models/wall.md).
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore monitored-wall`. Pin the state, and
# lower the mean of the sand's friction angle by one standard deviation. FORM's β, which knows
# nothing of the reading, falls by about one. Does the updated β fall as far?
