"""Checks a series, as printed in a paper, against the iterate that it claims to be."""
