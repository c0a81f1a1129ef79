"""Models of a section through soil, and what they share.

Arrays here have one column per surface or sample, and one row per slice, corner or segment, so
that a value per sample broadcasts as it stands. Geometry is worked with the toe on the left;
a slope that faces the other way is mirrored first.
"""
