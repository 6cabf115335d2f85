"""A photo made ready: checked, scaled, evenly lit, and with its maps in one stack."""
