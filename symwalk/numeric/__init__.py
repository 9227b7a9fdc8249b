"""The true distribution in floats, with bounds on the error, and its simulation."""
