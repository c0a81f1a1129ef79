"""Bayesian updating: a small population finds where the probability lies, and importance sampling
about it gives the figures."""
