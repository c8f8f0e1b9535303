"""Hypothesis strategies that construct their degenerate cases, where random draws miss them."""
