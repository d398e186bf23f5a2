"""The flexible flow: routes through parallel machines, where each machine has a queue of its own."""
