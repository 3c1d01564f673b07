"""The public Python API. Import its names from `heliobase` itself."""
