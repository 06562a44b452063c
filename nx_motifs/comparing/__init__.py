"""Comparing whole networks. Private: use the names in `nx_motifs`."""
