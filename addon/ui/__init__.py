"""Panels and their properties, the status of a run, and the delivery of its results."""
