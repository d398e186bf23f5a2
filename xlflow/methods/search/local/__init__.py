"""The local searches of `auto`: they find good orders, and prove nothing."""
