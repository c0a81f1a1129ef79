"""Geometry and materials: the ground, its layers, water, loads, supports and slip surfaces."""
