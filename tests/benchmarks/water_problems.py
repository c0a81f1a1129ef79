"""Problems 76 and 96 of the Slide2 verification manual (second-hand), for ours and a peer."""

DAM = [(0.0, 0.0), (36.576, 14.6304), (41.148, 14.6304), (77.724, 0.0)]
POOL, PERMEABILITY, FLOW = 12.192, 5.08e-8, 8.05e-8

BANK = [(0.0, 0.0), (67.6656, 22.5552), (95.0976, 33.528), (115.824, 33.528)]
CENTRE, RADIUS, BASE, LEVELS = (51.6636, 64.008), 64.008, -0.1, (31.3944, 7.3152)
UNIT_WEIGHT, FRICTION, INTERCEPT, ANGLE = 21.2068, 30.0, 66.027, 18.2
FACTORS = {"bishop": 1.432, "spencer": 1.438}
SLICES = 50
