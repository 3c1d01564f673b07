"""Pure functions on arrays: geometry, quality tests, estimators, energy, sunshine."""
