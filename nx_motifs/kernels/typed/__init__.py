"""Copies of small skeletons by the types on them, for directed and coloured graphs."""
