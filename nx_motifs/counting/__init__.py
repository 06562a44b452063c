"""Censuses, estimates and profiles. Private: use the names in `nx_motifs`."""
