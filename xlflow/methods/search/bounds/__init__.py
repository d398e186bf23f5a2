"""Lower bounds and dominance rules."""
