"""Minibex, the modelling language of Ibex: tokens, then a syntax tree, then a model."""
