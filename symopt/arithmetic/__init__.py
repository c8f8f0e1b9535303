"""Number systems: exact, any precision, and machine floats."""
