"""Materials and node groups."""
