# %% [markdown]
# # Lesson 10. Coming from OpenTURNS
#
# **You know OpenTURNS already. What does ot-slope add?**
#
# Models, first. Each limit state is an ordinary function, distribution and event, so all that
# you know works on it. Here is the sliding block through OpenTURNS' FORM, its polynomial chaos, and
# its calibration.

# %%
import matplotlib.pyplot as plt
import openturns as ot

import ot_slope

block = ot_slope.load("rigid-block").limit_states["sliding"]

solver = ot.AbdoRackwitz()
solver.setStartingPoint(block.distribution.getMean())
form = ot.FORM(solver, block.event)
form.run()
beta = form.getResult().getGeneralisedReliabilityIndex()

ot.RandomGenerator.SetSeed(0)
inputs = ot.LHSExperiment(block.distribution, 200).generate()
chaos = ot.FunctionalChaosAlgorithm(inputs, block.function(inputs), block.distribution)
chaos.run()
share = ot.FunctionalChaosSobolIndices(chaos.getResult()).getSobolIndex(1)

# Three such blocks have slid, so their safety margins were zero. What was the friction angle?
by_friction = ot.ParametricFunction(block.function, [1], [39.0])
cohesions, margins = ot.Sample([[9.0], [10.0], [11.0]]), ot.Sample(3, 1)
calibration = ot.NonLinearLeastSquaresCalibration(by_friction, cohesions, margins, [39.0])
calibration.setBootstrapSize(0)
calibration.run()
friction = calibration.getResult().getParameterMAP()[0]
print(f"beta {beta:.2f}, friction's share {share:.0%}, back-analysed friction {friction:.1f}")

# %% [markdown]
# FORM gives β = 1.60, the chaos gives friction 92 % of the variance, and the back-analysis a
# friction angle of 35.6°.
#
# Second, a comparison. Bring a model of your own, and a study runs ot-slope's methods and
# OpenTURNS' side by side, and says which the evidence supports.

# %%
own = ot.SymbolicFunction(["a", "b"], ["min(8 - a^2 - b, 6 - a / 5 - b)"])
result = ot_slope.Study.from_function(
    lambda a, b: own([a, b])[0],
    {"a": ot.Normal(), "b": ot.Normal()},
    analysis={"methods": ["ot-form", "form", "kriging", "mc"], "samples": 20_000},
).run()
found = {row["method"]: row for row in result.records()}
print(result)

# %%
ot_slope.figures.beta(result)
plt.show()

# %% [markdown]
# OpenTURNS' FORM follows the gradient from its one start, and stops at β = 5.9. ot-slope's runs the
# same solver, then looks for other ways of failing: it finds 2.8, and warns that there are two such
# points. Monte Carlo counts both, and gives 2.5.
#
# ## Exercise
#
# Suppose that each call of this model took an hour. Which of the four would you run?
#
# ## Answer

# %%
print({method: row["evaluations"] for method, row in found.items()})

# %% [markdown]
# Kriging. It comes within 0.1 of Monte Carlo's β in under 200 calls, and tests its own error.
#
# See [ot-slope and OpenTURNS](../openturns.md) for who computes what.
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore rigid-block`. Each choice of
# distribution is one of OpenTURNS'. Pin the state, and make the friction angle a Gumbel and then a
# Weibull variable of the same mean and sd. Which has the longer lower tail, and so the lower β?
