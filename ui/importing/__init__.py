"""Dialogs that bring a model in, or take it out as SBML."""
