"""Formulas for directed and coloured patterns of up to five nodes."""
