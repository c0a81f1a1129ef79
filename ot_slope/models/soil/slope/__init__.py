"""A soil slope by the method of slices."""
