"""The file formats that have a grammar, one to a file."""
