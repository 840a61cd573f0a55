"""Formulas and models, spelled for other programs."""
