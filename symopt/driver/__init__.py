"""Binds a problem, a method and an arithmetic, and gathers the results."""
