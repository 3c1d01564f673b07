"""What the first lines of a file say: its delimiter, its columns and their units."""
