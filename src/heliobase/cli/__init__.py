"""The command line: parses arguments and prints. Heavy imports stay inside the commands."""
