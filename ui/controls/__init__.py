"""The controls that choose a method and its options, and step through its iterates."""
