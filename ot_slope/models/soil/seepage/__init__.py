"""Steady flow through a section, with its free surface."""
