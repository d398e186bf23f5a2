"""Faster local searches for makespan and lateness, in shops without setups, hours or rules."""
