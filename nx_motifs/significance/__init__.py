"""Tests of patterns, nodes and weights against null models, and NemoProfile. Private."""
