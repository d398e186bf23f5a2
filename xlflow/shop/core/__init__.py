"""What every part of the shop shares: errors and their wording, ticks, and checks on data."""
