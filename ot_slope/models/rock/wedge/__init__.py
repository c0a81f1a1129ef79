"""A tetrahedral rock wedge on two joints."""
