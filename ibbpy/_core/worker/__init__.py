"""What one search mutates, and the base of all components."""
