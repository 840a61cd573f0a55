"""SBML, the exchange format of systems biology, in and out."""
