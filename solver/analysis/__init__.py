"""What a paper derives from a model before it iterates: R0, equilibria, stability, sensitivity."""
