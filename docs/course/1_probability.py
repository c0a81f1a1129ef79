# %% [markdown]
# # Lesson 1. From a factor of safety to a probability
#
# **Two blocks have the same factor of safety. Are they equally safe?**
#
# A block of rock weighing 460 kN/m rests on a joint that dips at 46.8°. Tests on the joint give a
# mean cohesion of 10 kPa and a mean friction angle of 39°. The resistance R over the load S is
# then 1.087.
#
# But the tests scatter, and this joint may be weaker than their mean. The *standard deviation*
# (sd) measures the scatter: in a normal distribution, the bell curve, about two values in three lie
# within one sd of the mean. At one site the sd is 0.5 kPa and 2°. At another it is 2 kPa and 6°.
#
# *Monte Carlo* draws a cohesion and a friction angle at random, finds the factor of safety, and
# does so 100,000 times. The share of these *samples* with R < S is the *probability of failure*,
# Pf. The bundled study `rigid-block` holds the first site, and the second as its case `scattered`.

# %%
import matplotlib.pyplot as plt

import ot_slope

settings = {"analysis.methods": ["mc"], "analysis.samples": 100_000}
result = ot_slope.load("rigid-block", settings).run()
tight, scattered = result.records()  # a row for each case and method

for row in (tight, scattered):
    print(f"FS {row['factor_of_safety']:.3f}   Pf {row['pf']:.3f}   beta {row['beta']:.2f}")

# %%
ot_slope.figures.factor_of_safety(result)
plt.show()

# %% [markdown]
# The factor of safety says where a histogram is centred. Pf is the shaded part, and that also
# depends on how wide the histogram is. The first block fails with a probability of 5.5 %, the
# second of 30 %.
#
# Small probabilities are easier to compare as a *reliability index*, β. The two say the same thing:
# Pf = Φ(−β), the area of the bell curve that lies more than β standard deviations below its mean.
# Our blocks have β = 1.6 and 0.5.
#
# | β | 0 | 1 | 2 | 3 | 4 |
# |---|---|---|---|---|---|
# | Pf | 50 % | 16 % | 2.3 % | 0.13 % | 0.003 % |
#
# Pf counts only the uncertainties that you put in. A joint that nobody mapped is not among them.
#
# ## Exercise
#
# Bolt the second block with a horizontal force of 40 kN/m, the input `anchor.force`. Its factor of
# safety is now well above the first block's. Is it the safer of the two?
#
# ## Answer

# %%
changes = {"cohesion.sd": 2, "friction.sd": 6, "anchor.force": 40}
bolted = ot_slope.load("rigid-block", settings | changes).run().records()[0]
print(f"FS {bolted['factor_of_safety']:.3f}   Pf {bolted['pf']:.3f}")

# %% [markdown]
# No. Its factor of safety is 1.26, yet its Pf is 8.4 %. Factors of safety rank two designs only
# when their uncertainties are alike.
#
# *Source.* The block is the worked example of "A simple example and program for finding the
# probability of failure"
# (破壊確率を求めるための簡易な例題とプログラムの解説). See [the block](../models/block.md).
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore rigid-block`. Pin the state, and raise
# the friction angle's standard deviation. The factor of safety stays where it is, while the
# histogram of R spreads across S and β falls. Then raise the mean until β is back.
