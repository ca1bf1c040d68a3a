"""Expressions and models, and their lowering to the tape."""
