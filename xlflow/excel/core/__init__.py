"""What the add-in's Python shares: paths, settings, the log, and the messages to and from VBA."""
