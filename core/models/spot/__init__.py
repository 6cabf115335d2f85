"""Spot noise from a synthesis-oriented texton (Galerne, Leclaire and Moisan 2014)."""
