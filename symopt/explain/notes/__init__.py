"""Narrators for the record entries that take more than one sentence or equation."""
