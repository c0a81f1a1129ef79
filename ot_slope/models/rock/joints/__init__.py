"""Joints: their orientations, a block's equilibrium on them, and the stereonet."""
