"""What every package uses: checks of arguments, shared docstrings, arrays, text and files."""
