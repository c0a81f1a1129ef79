"""Stochastic finite elements after Sakurai and Doi: margins on a linear elastic stress field."""
