"""Occurrences one by one, in tables, as subgraphs and as an adjacency matrix. Private."""
