"""Tree merging (Bar-Joseph, El-Yaniv, Lischinski and Werman 2001)."""
