"""Kitaura's embankment in an earthquake."""
