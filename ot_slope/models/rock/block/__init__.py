"""A rigid block sliding on a plane."""
