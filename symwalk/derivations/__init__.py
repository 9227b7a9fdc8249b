"""Worked derivations: what they say, and how that is marked up."""
