"""Bisectors: they choose the variable to split."""
