"""Our own exp, ln, sin, cos and atan, each with a derived bound on its error."""
