"""Exact, proved closed forms for the times of a random walk on a graph or finite Markov chain."""

from symwalk import errors, families
from symwalk.algebra.atoms import t
from symwalk.algebra.root_sum import SumOverRoots
from symwalk.closed_form import ClosedForm
from symwalk.distribution import CoverDistribution, Distribution
from symwalk.errors import SymwalkError, SymwalkWarning, TooLargeError
from symwalk.limits import set_limits
from symwalk.numeric.curve import Curve
from symwalk.readers.reading import read, read_string
from symwalk.render.derivation import Derivation
from symwalk.verify.verdict import Verdict
from symwalk.walk import Walk

__all__ = [
    "ClosedForm",
    "CoverDistribution",
    "Curve",
    "Derivation",
    "Distribution",
    "SumOverRoots",
    "SymwalkError",
    "SymwalkWarning",
    "TooLargeError",
    "Verdict",
    "Walk",
    "errors",
    "families",
    "read",
    "read_string",
    "set_limits",
    "t",
]
