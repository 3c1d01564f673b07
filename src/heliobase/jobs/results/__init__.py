"""Reading the archive out."""
