"""Working hours, and the conversion between dates and working time."""
