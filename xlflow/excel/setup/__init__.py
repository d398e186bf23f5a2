"""Builds, installs and checks the add-in."""
