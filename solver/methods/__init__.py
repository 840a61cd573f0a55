"""The methods by name, and the calls that run them on an engine."""
