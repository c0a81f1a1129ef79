# %% [markdown]
# # Lesson 2. FOSM and importance factors
#
# **There is money to measure one input better. Which one?**
#
# Call g = R − S the *safety margin*, or performance function: failure is g < 0. The first-order
# second-moment method, FOSM, is a sensitivity study with a rule for adding up:
#
# - Find how far g moves when one input moves by its standard deviation: g's derivative times sd.
# - Add these changes as you would the sides of a right triangle. For independent inputs, that gives
#   the sd of g. Its square is called the *variance*.
# - β is the safety margin at the mean values over its sd: how many standard deviations we stand
#   from failure.
#
# Here it is by hand for the block, where g = c·l + W cos α tan φ − W sin α, and then by ot-slope.

# %%
from math import cos, hypot, radians, sin, sqrt, tan

import matplotlib.pyplot as plt

import ot_slope

weight, length, dip, friction = 460, 10.96, radians(46.8), radians(39)
margin = 10 * length + weight * cos(dip) * tan(friction) - weight * sin(dip)
by_cohesion = length * 0.5
by_friction = weight * cos(dip) / cos(friction) ** 2 * radians(2)
sd = hypot(by_cohesion, by_friction)
print(f"margin {margin:.1f}   moves {by_cohesion:.1f}, {by_friction:.1f}   sd {sd:.1f}")

fosm = {"analysis.methods": ["fosm"]}
block = ot_slope.load("rigid-block", fosm).run().records()[0]
print(f"beta by hand {margin / sd:.2f}, by ot-slope {block['beta']:.2f}")

# %% [markdown]
# Cohesion moves the safety margin by 5.5 kN/m and friction by 18.2, which together make only 19.0.
# The safety margin is 29.3 kN/m, so β = 1.54.
#
# An input's share of the variance is its *importance factor*, Q.
# Friction's is 92 %. Squaring makes the large larger, so a few inputs usually take nearly all.
# Try it on a braced wall, for the *limit state*, or failure mode, called `bending`.

# %%
result = ot_slope.load("braced-wall", fosm).run()
wall = result.to_dict()["limit_states"]["bending"]["methods"]["fosm"]
print(f"beta {wall['beta']:.2f}   Q of ka {wall['importance']['ka']:.0%}")

ot_slope.figures.drawing(result, "dominance")
plt.show()

# %% [markdown]
# In bending, β is 2.75. The earth pressure coefficient `ka` holds 62 % of the variance, the steel's
# yield stress 21 %, and the largest four inputs 94 %. Spend the money on the earth pressure.
#
# ## Exercise
#
# Scatter is often given as a *coefficient of variation*, COV = sd/mean. Suppose that you could
# halve the COV of `ka`, from 0.2, or that of the yield stress, from 0.08. Predict each new β from Q
# alone, and check it.
#
# ## Answer
#
# Halving an sd takes away three quarters of its term, so β becomes β/√(1 − ¾Q).

# %%
halved = {}
for name, cov in [("ka", 0.1), ("wall.yield_stress", 0.04)]:
    predicted = wall["beta"] / sqrt(1 - 0.75 * wall["importance"][name])
    again = ot_slope.load("braced-wall", fosm | {f"{name}.cov": cov}).run().to_dict()
    halved[name] = again["limit_states"]["bending"]["methods"]["fosm"]["beta"]
    print(f"{name}: predicted {predicted:.2f}, computed {halved[name]:.2f}")

# %% [markdown]
# Knowing `ka` better raises β to 3.76, if its mean stays put; knowing the steel better, to 2.99.
# Use FOSM for such rankings, but do not build to its β before you have read the next lesson.
#
# *Source.* Iseki, Yamamoto and Fukushima's reliability study of braced excavations, which calls Q
# the dominance ratio. This wall is assumed, as they do not give theirs: see
# [the braced wall](../models/wall.md).
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore rigid-block`. Raise the cohesion's
# standard deviation until it is as important as the friction angle. Predict where that happens from
# the two changes in the safety margin above.
