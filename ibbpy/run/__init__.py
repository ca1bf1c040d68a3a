"""One run: its options, the search and its result."""
