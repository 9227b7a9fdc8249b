"""The questions that can be asked of a walk, one to a file.

Each is described twice, and independently: by its terms, from which every result is derived, and
by its definition, from which results are verified and simulated.
"""
