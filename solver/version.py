"""The version of the product. The wheel takes its own from here."""

VERSION = "0.1.0"
