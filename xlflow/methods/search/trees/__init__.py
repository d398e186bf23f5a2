"""The tree searches of `auto`: they raise the lower bound, and find orders on the way."""
