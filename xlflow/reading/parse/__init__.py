"""Parses one cell as a number or a date."""
