"""The flow diagram, drawing with it, and rewriting the model in fractions."""
