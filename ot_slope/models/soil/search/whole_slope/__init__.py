"""The probability that any surface of a search fails."""
