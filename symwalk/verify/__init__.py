"""Proof of a formula against the definition of what it describes.

Nothing here uses the code that derives formulas: the formula is read from its SymPy expression,
and the truth comes from iterating the matrix of the definition.
"""
