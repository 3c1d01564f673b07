"""Gap filling. `fill.fill_gaps` chooses among the methods, each of which has its own module."""
