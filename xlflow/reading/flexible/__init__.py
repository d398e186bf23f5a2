"""What makes a draft a flexible shop: its stages, routes, hours, stops and work in progress."""
