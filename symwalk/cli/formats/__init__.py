"""A report as text, as LaTeX, and as JSON or CSV."""
