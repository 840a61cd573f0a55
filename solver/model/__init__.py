"""The model, and the text that describes it. Needs the standard library only, but for `symbolic`."""
