"""Nodes that make each image of a material a blend of several lookups, and can be taken off again."""
