"""Locally parallel textures, by their phase or their structure tensor (Peyré 2007)."""
