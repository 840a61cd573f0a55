"""The disease-free state, R0 and its sensitivity."""
