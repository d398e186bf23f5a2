"""Decides what each row and column of a table holds."""
