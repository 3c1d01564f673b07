"""Heliobase: a PostgreSQL archive for solar radiometry."""
