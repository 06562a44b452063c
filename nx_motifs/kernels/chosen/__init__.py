"""Counting and listing one pattern, without a census."""
