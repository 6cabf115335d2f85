"""Reading a photo: its strays, light, slant, pattern and joints. `preparation` runs the steps in order."""
