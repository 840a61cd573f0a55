"""The flow diagram, and the rewritings of a model that it offers."""
