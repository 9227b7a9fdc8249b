"""A formula as a SymPy expression, as text, as LaTeX and as code."""
