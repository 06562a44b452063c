"""Profiles of pairs of nodes, each counted as if its edge were there."""
