"""The current solution, and the controls that choose its method and step through it."""
