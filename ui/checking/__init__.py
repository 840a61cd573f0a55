"""The dialog that checks a printed series."""
