"""Reads setup times."""
