"""The exact engines, the interface that they share, and the choice among them."""
