"""The estimators."""

METHODS = ("closure", "lagrange", "decomposition", "clearsky", "linear")
"""In the order that `auto` prefers them."""
