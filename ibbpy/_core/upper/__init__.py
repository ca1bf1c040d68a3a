"""Finders: they propose feasible points."""
