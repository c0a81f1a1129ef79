# %% [markdown]
# # Lesson 8. Your own model, and ours inside OpenTURNS
#
# **Your mechanism is not among the models. Must you start again?**
#
# No: write a function that returns the resistance and the load. Here is a long slope of sand, 2 m
# deep on rock that dips at 25°, with seepage parallel to it. `wet` is the share of that depth under
# water in the worst storm that the slope will see. We take any share between zero and 0.6 to
# be as likely as any other, which is a *uniform* distribution.

# %%
import matplotlib.pyplot as plt
import numpy as np
import openturns as ot

import ot_slope


def infinite_slope(friction, wet):
    depth, unit_weight, dip = 2, 19, np.radians(25)
    effective = (unit_weight - 9.81 * wet) * depth * np.cos(dip) ** 2
    shear = unit_weight * depth * np.sin(dip) * np.cos(dip)
    return effective * np.tan(np.radians(friction)), shear  # kPa


variables = {
    "friction": {"mean": 35, "sd": 2},
    "wet": {"dist": "uniform", "min": 0, "max": 0.6},
}
result = ot_slope.Study.from_function(infinite_slope, variables, vectorized=True).run()
print(result)

# %%
ot_slope.figures.standard_space(result)
plt.show()

# %% [markdown]
# Every method and figure of the course now works on your function. The factor of safety at the mean
# values is 1.27, and Monte Carlo gives a Pf of 3.7 %. FORM gives 4.9 %, and ot-slope warns that
# they differ. The figure shows why: the water cannot rise past its limit, so the limit state
# surface bends away from the origin, while FORM takes it as straight. Trust the samples.
#
# It works the other way round, too. ot-slope is built on OpenTURNS, a general library for
# uncertainty, and each of its limit states offers an OpenTURNS `event`. Here the block goes to
# *directional sampling*, which looks for failure along random rays in standard normal space.

# %%
sliding = ot_slope.load("rigid-block").limit_states["sliding"]

ot.RandomGenerator.SetSeed(1)
rays = ot.DirectionalSampling(sliding.event)
rays.setMaximumOuterSampling(1_000)
rays.setMaximumCoefficientOfVariation(0)  # do not stop early
rays.run()
estimate = rays.getResult()
print(f"Pf {estimate.getProbabilityEstimate():.1%}, sd {estimate.getStandardDeviation():.1%}")

# %% [markdown]
# From 1,000 directions it finds 5.4 %, with an sd of 0.2 points. The exact Pf is 5.465 %.
#
# ## Exercise
#
# A drain would keep `wet` under 0.4. What is the sand's Pf then? Write the drain as a case, and
# count the failures before you trust the answer.
#
# ## Answer

# %%
study = ot_slope.Study.from_function(
    infinite_slope,
    variables,
    vectorized=True,
    analysis={"methods": ["mc"]},
    cases={"drained": {"wet.max": 0.4}},
)
drained = study.run().to_dict()["cases"]["drained"]["limit_states"]["g"]["methods"]["mc"]
print(f"Pf {drained['pf']:.2%} from {drained['failures']} failures")

# %% [markdown]
# Pf falls to 0.12 %. That rests on 122 failures, so it is good to about a fifth of itself.
#
# For your next slope, start from [Python](../python.md) or [the study file](../study-file.md).
#
# ## Try it
#
# [The live page](../explore.md) takes a study file, so write the sand, in radians, as
# [a formula](../models/formula.md); `ot-slope new formula sand.toml` gives a start. Open it with
# `ot-slope explore sand.toml`, and lower the maximum of `wet` by a third, as a drain would. Both
# Pf fall, and FORM's stays above Monte Carlo's. By what factor?
