# %% [markdown]
# # Lesson 9. The whole slope
#
# **The critical circle cannot fail. Is the slope safe?**
#
# A search finds the circle with the lowest factor of safety when every input is at its mean. It is
# tempting to take that circle's Pf for the slope's. The bundled study `till-over-clay` is a cutting
# in well-tested till, over a clay that has hardly been tested at all.

# %%
import matplotlib.pyplot as plt

import ot_slope

result = ot_slope.load("till-over-clay").run()
state = result.to_dict()["limit_states"]["critical"]
circle, whole = state["methods"]["form"], state["whole_slope"]
print(f"the critical circle: FS {state['factor_of_safety']:.2f}, beta {circle['beta']:.1f}")
print(f"the whole slope: beta {result.beta:.1f}, Pf {result.pf:.1%}")
print("meets its target:", result.summary["meets_target"])

# %%
ot_slope.figures.drawing(result, "mechanisms-critical")
plt.show()

# %% [markdown]
# The critical circle has a factor of safety of 1.69 and a β of 7.9. FORM is right about that, and
# no number of samples on that circle would contradict it. But the circle never enters the clay.
#
# A slope fails if *any* surface does. A deep circle, with a factor of safety of 1.7, takes most of
# its strength from the clay, and fails when that is half of its mean. So the slope has a β of 2.3
# and a Pf of 1.1 %, and misses its target of 3. The ranking of the inputs turns over too: the
# clay's importance is 0 % on the critical circle, and 99 % for the slope.
#
# ## Exercise
#
# More borings would bring the COV of the clay's strength down from 0.3, and leave its mean and the
# factor of safety as they are. How far must it fall for the slope to meet its target?
#
# ## Answer

# %%
design = {"vary": "clay.cohesion.cov", "bounds": [0.1, 0.3], "target_beta": 3}
needed = ot_slope.load("till-over-clay", {"design": design}).run().to_dict()["design"]["value"]
print(f"COV {needed:.2f}")

# %% [markdown]
# To 0.23. Testing the till further would have bought nothing.
#
# See [the whole slope](../whole-slope.md) for how its Pf is found.
#
# ## Try it
#
# Open [the live page](../explore.md) with `ot-slope explore till-over-clay`. Lower the coefficient
# of variation of the clay's cohesion. The methods on the critical circle do not move, for it never
# enters the clay; the whole slope's β does. Then lower that mean by one step, and the critical
# circle itself drops into the clay.
