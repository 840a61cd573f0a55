"""Runs a method on the engine that suits the question: curves, formulas, errors, batches."""
