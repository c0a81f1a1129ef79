# %% [markdown]
# # Lesson 11. Learning from a slip
#
# **The cutting has slipped. How flat must it be regraded?**
#
# A slip is a full-scale test: on that day the factor of safety was about one. The bundled study
# `slipped-cutting` enters it as an observation, with the water as it then stood, and asks for the
# slope that reaches a target on what is now known.

# %%
import matplotlib.pyplot as plt

import ot_slope

result = ot_slope.load("slipped-cutting").run()
data = result.to_dict()
before, after = (own["variables"]["clay.cohesion"] for own in (data, data["updated"]))
print(f"cohesion {before['mean']:.1f} ± {before['sd']:.1f} kPa before the slip,")
print(f"{after['mean']:.1f} ± {after['sd']:.1f} after; beta {result.beta:.1f}")
print(f"regrade to 1 in {data['design']['value']:.1f}")

# %%
ot_slope.figures.updated_input(result, "clay.cohesion")
plt.show()

# %% [markdown]
# The cohesion falls from 6.0 to 4.1 kPa. Put back as it was, the face would have a β of 1.7.
# Regraded to a run of 2.4 for each metre of rise, it reaches the target of 3.
#
# The usual back-analysis picks one strength, and solves for it. This one shares the blame between
# cohesion and friction, by how uncertain each was, and keeps what uncertainty is left.
#
# ## Exercise
#
# The slip was bad news. Would a design that ignored it be steeper, or flatter?
#
# ## Answer

# %%
ignoring = ot_slope.load("slipped-cutting", {"observations": []}).run().to_dict()["design"]["value"]
print(f"1 in {ignoring:.1f}")

# %% [markdown]
# Flatter, with a run of 2.6. The slip lowered the mean, but it also ruled out a clay far weaker
# still, which would have failed sooner; and at a high β it is that tail which counts.
#
# See [observations](../observations.md) for the keys and the method.
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore slipped-cutting`. Pin the state, and
# flatten the face with the parameter `n`. Then reset, and lower the mean of `level`, as a drain
# would. Which buys more?
