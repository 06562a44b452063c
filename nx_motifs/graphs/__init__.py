"""Every kind of graph that users pass, as arrays. Private."""
