"""Searches on an order of the jobs, and the ways to make a plan of one."""
