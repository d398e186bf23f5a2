"""Finds the tables on a sheet, their headings, and which way round they are."""
