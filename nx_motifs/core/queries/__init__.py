"""Patterns that a user spells out: their text, their conditions, and what a graph meets of them."""
