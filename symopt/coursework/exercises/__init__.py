"""Builds problems that are pleasant by hand. Each is drawn, really solved, and vetted."""
