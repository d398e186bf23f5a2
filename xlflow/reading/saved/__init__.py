"""Reads back the sheets that xlflow wrote, and copies of the papers' layouts."""
