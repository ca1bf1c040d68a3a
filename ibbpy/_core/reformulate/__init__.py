"""Tapes with the same feasible points as another, and tighter envelopes."""
