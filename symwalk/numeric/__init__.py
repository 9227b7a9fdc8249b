"""Results in floats: curves with error bounds, approximations, bounds and simulation."""
