"""Heliobase: a PostgreSQL archive for solar radiometry."""

__version__ = "0.1.0"
