"""A still that flows: its shapes travel with a fluid, and are renewed before they distort."""
