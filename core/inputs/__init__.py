"""A caller's arrays, checked and brought into the forms that the models take."""
