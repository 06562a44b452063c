"""The null models, and their makers: each turns a seed into a graph like the one given."""
