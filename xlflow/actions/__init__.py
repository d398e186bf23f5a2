"""What both front ends do, beyond single calls of the API."""
