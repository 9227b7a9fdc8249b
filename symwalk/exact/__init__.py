"""Exact results from a question's terms: values, moments, closed forms and spectra."""
