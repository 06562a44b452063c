"""Counting the patterns that a user chooses. Its engines stand beside those of a census."""
