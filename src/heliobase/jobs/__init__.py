"""The work behind each command: read, call the science, write, in transactions."""
