"""Equations copied from LaTeX or Maple source."""
