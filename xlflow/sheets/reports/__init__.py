"""The sheets of `compare`, `rank` and `tradeoff`: what a search found, as tables and native charts."""
