"""Formulas that make a schedule sheet follow the person's own cells."""
