"""The exact engine: iterates as formulas, on python-flint."""
