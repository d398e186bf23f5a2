"""The worker process, which solves while Excel stays free."""
