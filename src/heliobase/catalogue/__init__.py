"""What there is to choose from: formats, quality tests and estimators, a line each.

An entry names its code rather than importing it, so that the configuration and the command line
can know the choices without loading a numeric library.
"""
