"""How a method works on the user's own model, as blocks of text and mathematics."""
