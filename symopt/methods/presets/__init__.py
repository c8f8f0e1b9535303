"""Each named method as a choice of parts, with its options and defaults."""
