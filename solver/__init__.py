"""Epiterate as a library."""
