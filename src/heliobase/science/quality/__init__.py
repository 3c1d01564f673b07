"""Quality control: tests of single readings, a day's evidence of faults, and their episodes."""
