"""Slow work, done in solver processes so that the window never waits."""
