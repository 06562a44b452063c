"""Makers of random graphs: each turns a seed into a graph like the one that it was given."""
