"""Formulas for any plain undirected pattern, run from plans that a search derives."""
