"""Spreadsheet cells as plain data: addresses, values, books, and the words that people put in them."""
