"""Totalling the energy."""
