"""Pinned runs side by side: the tables and figures that papers print."""
