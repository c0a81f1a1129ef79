"""The Pf of a series system, from its members' linearised limit states."""
