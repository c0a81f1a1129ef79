"""Figures of a section. A `_data` file works out the numbers that its namesake draws."""
