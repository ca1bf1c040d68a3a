"""A hunt for wrong answers: random problems with known answers, under random strategies."""
