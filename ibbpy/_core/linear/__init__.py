"""Linear programs: solved in floats, certified in intervals."""
