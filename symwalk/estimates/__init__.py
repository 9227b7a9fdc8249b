"""Bounds and approximations for cover time, where the true distribution is out of reach."""
