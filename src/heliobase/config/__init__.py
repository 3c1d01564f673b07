"""The configuration file. Loads no numeric library, so an idle run stays quick."""
