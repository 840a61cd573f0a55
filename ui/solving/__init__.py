"""The current solution, kept up to date and put into words."""
