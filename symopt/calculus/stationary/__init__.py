"""Stationary and KKT points: finding them all, and telling what each one is."""
