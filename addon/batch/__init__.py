"""Batch files: planned as a whole, run in processes, resumed after a kill."""
