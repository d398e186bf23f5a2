"""The papers' own searches: branch and bound, enumeration and a genetic algorithm."""
