"""Marks a person's own working, by replaying the real method beside it."""
