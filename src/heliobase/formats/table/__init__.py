"""From lines to readings, by a layout."""
