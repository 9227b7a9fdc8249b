"""Results as people read them: SymPy expressions, text and LaTeX."""
