"""Dynamic programming over sets of jobs, which proves small problems of most kinds."""
