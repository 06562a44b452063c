"""Occurrences one by one: as tables and as subgraphs. Private: use the names in `nx_motifs`."""
