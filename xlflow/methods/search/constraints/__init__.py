"""Pinned positions and precedence, in the forms that the searches need."""
