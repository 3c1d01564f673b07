"""Finding the gaps and filling them."""
