"""The numeric engine: iterates as Chebyshev series on panels, and the time steppers."""
