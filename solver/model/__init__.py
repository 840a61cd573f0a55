"""The model and its text. Only `symbolic` needs more than the standard library."""
