"""Counting without enumerating: the Python side of `kernels.formulas`."""
