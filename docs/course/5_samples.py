# %% [markdown]
# # Lesson 5. How many samples?
#
# **Monte Carlo gives another Pf with every seed. When can you stop?**
#
# A *seed* fixes the random numbers, so that a run can be repeated. It does not make the run right.
# Monte Carlo is an opinion poll, and like a poll it comes with a *confidence interval*, built so as
# to hold the true Pf in at least 95 % of runs. Poll the block three times.

# %%
import matplotlib.pyplot as plt

import ot_slope


def poll(samples, method="mc", changes=None):
    settings = {"analysis.methods": [method], "analysis.samples": samples, "analysis.seed": 1}
    result = ot_slope.load("rigid-block", settings | (changes or {})).run()
    row = result.records()[0]
    print(f"{samples:7} samples: Pf {row['pf']:.3g}, {row['pf_low']:.3g} to {row['pf_high']:.3g}")
    return result


polls = [poll(samples) for samples in (1_000, 10_000, 100_000)]

# %%
ot_slope.figures.convergence(polls[-1])
plt.show()

# %% [markdown]
# | Samples | Failures | Interval of Pf |
# |---|---|---|
# | 1,000 | 60 | 4.6 % to 7.7 % |
# | 10,000 | 574 | 5.3 % to 6.2 % |
# | 100,000 | 5,528 | 5.4 % to 5.7 % |
#
# The exact Pf is 5.465 %. The interval closes in on it slowly: to halve the width takes four times
# the samples.
#
# What counts is the number of *failures*. With k of them, a small Pf is known to about ±2/√k of
# itself. So 100 failures give ±20 %, and to see them takes 100/Pf samples. For this block that is
# about 1,800. For a design with β = 3 it is about 74,000.
#
# ## Exercise
#
# Bolt the block with 60 kN/m, plunging at 10°, and take 100,000 samples. None fails. Is Pf zero?
# If not, what is it?
#
# ## Answer

# %%
bolt = {"anchor.force": 60, "anchor.plunge": 10}
blind = poll(100_000, "mc", bolt).records()[0]
aimed = poll(5_000, "is", bolt).records()[0]

# %% [markdown]
# No failures in N samples shows only that Pf is likely to be under 3/N, here 3e-5.
#
# *Importance sampling*, `is`, aims its samples at FORM's design point, where failures are common,
# and weights each to undo the bias. With 5,000 samples it finds a Pf of 6e-8, to within 8 %. Plain
# Monte Carlo would need 1.7 billion samples to see its hundred failures.
#
# The interval covers sampling error and nothing else. So small a Pf rests on the far tail of
# a bell curve that no one has tested. Take it to mean that if this block fails, it will be for a
# reason that the model left out.
#
# See [which method to use](../methods.md#which-to-use).
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore rigid-block`. Raise the friction
# angle's mean a little at a time. As failures grow rare, Monte Carlo's interval grows beside its
# Pf, and at last it gives only a bound. FORM still gives a β.
