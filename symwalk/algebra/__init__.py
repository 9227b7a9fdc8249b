"""Exact numbers, linear recurrent sequences and sums over roots. Nothing here knows of graphs."""
