"""Filling missing pixels by sparsity."""
