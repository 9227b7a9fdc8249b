"""A chain from a networkx graph or a matrix, with every entry checked and made exact."""
