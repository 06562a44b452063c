"""Patterns: motifs, colours, names, queries, and which of them a user means. Private."""
