"""What every method shares: its declaration, and the `Run` through which it reports."""
