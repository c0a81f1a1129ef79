"""Cutting the sliding mass into slices, and the methods of slices."""
