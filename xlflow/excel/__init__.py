"""The Excel add-in: its VBA and ribbon, the Python that they call, and how it is built and installed."""
