"""Everything that the user chose, as frozen data. Quick to import."""
