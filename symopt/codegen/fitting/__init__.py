"""Fitting a formula to the columns of a table, with a generated least-squares solver."""
