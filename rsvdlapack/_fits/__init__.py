"""Approximation and regression problems that the decompositions solve."""
