"""Solving a flexible shop again: fitting new work into an earlier plan, and staying close to that plan."""
