"""The schedule sheet and its dispatch lists."""
