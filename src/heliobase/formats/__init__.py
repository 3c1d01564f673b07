"""Bytes to readings, a file per format. Knows no database."""
