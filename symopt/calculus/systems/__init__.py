"""The real solutions of a system of equations: all of them where algebra can, within a budget."""
