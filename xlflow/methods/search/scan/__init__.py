"""Evaluates many orders in batches: all of them, a random sample, or a neighbourhood."""
