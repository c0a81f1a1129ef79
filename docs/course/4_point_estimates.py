# %% [markdown]
# # Lesson 4. Point estimates and uncertain means
#
# **The mean friction angle came from only four tests. What does that do to Pf?**
#
# First, a tool. Rosenblueth's *point estimate method*, PEM, replaces each input by two values, its
# mean plus and minus one sd. Run every combination, and take the mean and sd of the answers. It
# needs no derivatives, so any program will do. The block's two inputs make four runs.

# %%
from math import cos, radians, sin, sqrt, tan
from statistics import mean, pstdev

import matplotlib.pyplot as plt

import ot_slope


def margin(cohesion, friction):
    dip = radians(46.8)
    return cohesion * 10.96 + 460 * cos(dip) * tan(radians(friction)) - 460 * sin(dip)


margins = [margin(cohesion, friction) for cohesion in (9.5, 10.5) for friction in (37, 41)]
pem = ot_slope.load("rigid-block", {"analysis.methods": ["pem"]}).run().records()[0]
print([round(g, 1) for g in margins], f"mean {mean(margins):.1f}   sd {pstdev(margins):.1f}")
print(f"beta by hand {mean(margins) / pstdev(margins):.2f}, by ot-slope {pem['beta']:.2f}")

# %% [markdown]
# The safety margins have a mean of 29.8 kN/m and an sd of 19.0, so β = 1.57. As with FOSM, it takes
# a normal safety margin to turn that β into a Pf, and it depends on how the safety margin is
# written.
#
# Now the four tests. The mean of n independent tests has an sd of its own, sd/√n. Friction scatters
# by 2°, so its mean of 39° is uncertain by 1°. Kitaura's idea is to use point estimates once more,
# on the mean: find Pf with the mean at 38° and at 40°, and average. The key `mean_cov` does it.


# %%
def with_tests(n):
    changes = {"analysis.methods": ["form"], "friction.mean_cov": 2 / sqrt(n) / 39}
    row = ot_slope.load("rigid-block", changes).run().records()[0]
    print(f"{n} tests: Pf {row['pf']:.1%}, mean Pf {row['pf_mean']:.1%}, cov {row['pf_cov']:.2f}")
    return row


def pf_at(friction):
    changes = {"analysis.methods": ["form"], "friction.mean": friction}
    return ot_slope.load("rigid-block", changes).run().records()[0]["pf"]


four = with_tests(4)

# %%
means = [37.5 + step / 4 for step in range(13)]
curve = {friction: 100 * pf_at(friction) for friction in means}

figure, ax = plt.subplots(layout="constrained")
ax.plot(means, list(curve.values()), label="Pf, if this were the true mean")
ax.plot([38, 40], [curve[38], curve[40]], "o--", label="The two point estimates")
ax.plot(39, 100 * four["pf_mean"], "s", label="Their average")
ax.set(xlabel="Mean friction angle (°)", ylabel="Pf (%)", ylim=(0, None))
ax.legend()
plt.show()

# %% [markdown]
# With the mean taken on trust, Pf is 5.5 %. The two points give 13.1 % and 1.9 %, which average
# 7.5 %. The curve bends upwards: bad luck in the mean costs more than good luck gives back. And Pf
# is itself uncertain, with a COV of 0.75, so do not quote it to many digits.
#
# ## Exercise
#
# What would 16 tests buy, if they gave the same mean and sd?
#
# ## Answer

# %%
sixteen = with_tests(16)

# %% [markdown]
# The mean Pf falls to 6.0 % and its COV to 0.45. No number of such tests takes it below 5.5 %.
# Testing removes the statistical uncertainty in the mean, but not the natural variability of the
# rock.
#
# *Source.* Kitaura, "Seismic reliability of an embankment, allowing for scatter and uncertainty in
# strength and load" (強度および外力のばらつきと不確実性を考慮した盛土の地震時信頼性). For his own
# cases, see [the embankment](../models/embankment.md).
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore rigid-block`. Pin the state. Move the
# friction angle's mean down by a degree, and then up by one: Pf rises by more than it falls. Reset,
# triple its standard deviation, and see whether PEM or FOSM stays nearer to Monte Carlo.
