"""Formulas for the analysis, by exact algebra in a process that can be cut off."""
