"""This module has only compiled entry points: see its .pxd file."""
