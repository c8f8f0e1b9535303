"""Plain float code that generated solvers carry with them. It never runs from this package."""
