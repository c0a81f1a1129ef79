# %% [markdown]
# # Lesson 6. Correlation and spatial variability
#
# **Does it matter whether things are weak together?**
#
# So far each input was drawn without regard to the others. A *correlation*, ρ, ties two of them:
# near +1 they are high together and low together, and near −1 one is high when the other is low.
# Cohesion and friction from one fitted envelope tend to the second, for a steeper line through the
# same tests has a lower intercept. Try both signs on the block.

# %%
import matplotlib.pyplot as plt

import ot_slope

block = {}
for rho in (-0.5, 0, 0.5):
    tie = [{"between": ["cohesion", "friction"], "rho": rho}]
    study = ot_slope.load("rigid-block", {"correlation": tie, "analysis.methods": ["form"]})
    block[rho] = study.run().records()[0]["pf"]
    print(f"rho {rho:+.1f}   Pf {block[rho]:.1%}")

# %% [markdown]
# With ρ = −0.5, one strength makes up for the other, and Pf falls from 5.5 % to 2.8 %. With
# ρ = +0.5 they give way together, and it rises to 8.0 %.
#
# Ground is also correlated with itself: two points close together are alike, and two far apart are
# not. A *random field* describes that. Its *scale of fluctuation*, θ, is roughly the size of a weak
# or a strong patch.
#
# The bundled study `cho` is a clay slope with a factor of safety of 1.35. Its undrained shear
# strength has a COV of 0.3, and θ is 40 m across and 4 m down. We run it twice: first with θ so
# long that each sample has one strength throughout, and then as it is.


# %%
def slope(scales):
    changes = {"clay.cohesion.scale_of_fluctuation": scales, "analysis.samples": 2_000}
    result = ot_slope.load("cho", changes).run()
    pf = {row["limit_state"]: row["pf"] for row in result.records()}
    print(f"theta {scales}: one circle {pf['critical.fixed']:.1%}, any circle {pf['critical']:.1%}")
    return result, pf


_, uniform = slope([10_000, 10_000])
result, patchy = slope([40, 4])

# %%
ot_slope.figures.drawing(result, "realisations-cohesion")
plt.show()

# %% [markdown]
# Two things happen, and they pull opposite ways.
#
# - **A slip surface averages.** It crosses weak and strong patches, so its total strength scatters
#   less than a test does. On the circle that is critical at the mean strength, Pf falls from 19 %
#   to 3 %.
# - **The critical surface follows weak ground.** When each sample has its own critical circle, Pf
#   climbs back to 8 %. That is the slope's Pf: one circle alone errs on the unsafe side.
#
# These figures come from 2,000 samples, and are good to a point or two.
#
# ## Exercise
#
# The clay turns out to be more thinly bedded, with θ only 2 m down. A test scatters as much as
# before. Is the slope safer? And is one circle a better guide to it, or a worse?
#
# ## Answer

# %%
_, bedded = slope([40, 2])

# %% [markdown]
# Safer, because a circle crosses more beds: the slope's Pf is 6 %. But the one circle, at 1 %, now
# catches a smaller share of the failures. θ matters, and it is hard to measure, so try a range.
#
# *Source.* Cho (2010), "Probabilistic assessment of slope stability that considers the spatial
# variability of soil properties", cited second-hand. See [random fields](../fields.md).
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore rigid-block`. Slide the correlation of
# cohesion and friction from negative to positive. The means and the factor of safety stay, while
# the histogram of R widens and β falls.
