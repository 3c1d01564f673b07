"""From bytes to lines: opening, unpacking and decoding."""
