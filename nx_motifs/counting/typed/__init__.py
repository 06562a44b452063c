"""Formulas for directed and coloured patterns of three and four nodes."""
