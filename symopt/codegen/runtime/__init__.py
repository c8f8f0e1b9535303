"""Plain float code that generated solvers carry with them."""
