"""Contractors: they shrink a box and lose no feasible point."""
