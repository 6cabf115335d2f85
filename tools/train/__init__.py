"""Makes the weights in core/photo/weights, from CC0 material sets and formulas. It needs PyTorch."""
