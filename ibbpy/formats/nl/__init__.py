"""The .nl files of AMPL and Pyomo, as in D. M. Gay, "Writing .nl Files" (2005)."""
