"""The analysis in words, formulas, tables and figures: one module for each page."""
