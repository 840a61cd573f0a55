"""Models with a Caputo or Caputo–Fabrizio derivative: their curves and their formulas."""
