"""The methods, as plain Python over formulas.

A method touches numbers only by calling formulas, the objective and `cholesky`, and by comparing
scalars. So its source runs unchanged in every arithmetic, and in a generated solver.
"""
