"""The tree searches of `auto`: they raise the bound, and find orders on the way."""
