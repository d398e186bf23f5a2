"""Reads the working calendar, and the columns that hold dates."""
