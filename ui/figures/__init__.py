"""The solver's figures on the screen, drawn with pyqtgraph."""
