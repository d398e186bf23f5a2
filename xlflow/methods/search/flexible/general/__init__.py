"""The local search for any flexible shop, whatever its data and objective."""
