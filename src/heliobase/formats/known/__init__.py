"""The known formats, a file each. A format recognises a head and gives its layout."""
