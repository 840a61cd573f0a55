"""The iterates as formulas, their derivation, and copying both."""
