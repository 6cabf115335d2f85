"""The number of this release. The manifest and pyproject.toml must agree with it."""

RELEASE = "0.3.0"
