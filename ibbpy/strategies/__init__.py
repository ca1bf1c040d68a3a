"""Registries: a name and its parameters become a compiled component."""
