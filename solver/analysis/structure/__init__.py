"""What the equations say by their form: terms, populations, contacts and bounds."""
