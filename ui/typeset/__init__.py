"""Mathematics and documents, laid out and painted with QPainter."""
