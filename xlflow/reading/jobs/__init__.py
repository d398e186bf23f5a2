"""Turns a classified table into job data."""
