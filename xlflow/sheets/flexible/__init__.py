"""The schedule sheet of a flexible shop."""
