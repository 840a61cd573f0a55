"""The forms and the text view that edit the model."""
