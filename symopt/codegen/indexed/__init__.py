"""Indexed sums and data matrices, derived once into vectorised NumPy code."""

from symopt.codegen.indexed.source import objective_code

__all__ = ["objective_code"]
