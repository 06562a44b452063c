"""Counting by walking the graph: the Python side of `kernels.walk`."""
