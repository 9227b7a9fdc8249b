"""The questions that can be asked of a walk, one to a file.

Each is described twice, and independently: by its terms (`terms.py`), from which every result is
derived, and by its definition (`definition.py`), from which results are verified and simulated.
"""
