"""Float solvers, made from the formulas and the methods' own source."""
