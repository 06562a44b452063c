"""Figures of the results that it is handed, in matplotlib. Private, and loaded on first use."""
