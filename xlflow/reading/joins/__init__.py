"""Joins tables from several sheets: orders to their routings, and jobs to their due dates."""
