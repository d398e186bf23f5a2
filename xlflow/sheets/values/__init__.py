"""The schedule sheet of a problem that is too large for formulas."""
