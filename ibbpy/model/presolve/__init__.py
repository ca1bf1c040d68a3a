"""Rewrites of a model that keep its meaning and its domain, and suit interval methods better."""

STEPS = ("cse", "linear", "factor")
