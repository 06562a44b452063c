"""How results are pickled, so that they open in later releases and outlive other libraries."""
