"""`auto` for the flexible flow: its lower bounds, its exact search and its local searches."""
