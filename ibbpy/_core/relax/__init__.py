"""Relaxations: linear rows that every feasible point of a box satisfies."""
