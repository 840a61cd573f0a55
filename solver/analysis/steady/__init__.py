"""Equilibria, their stability and their branches."""
