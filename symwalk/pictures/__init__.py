"""Graphs and distributions as pictures: the layout, TikZ, SVG and Matplotlib."""
