"""Every refusal that symwalk can give. Each message names the cause and the mend."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class SymwalkError(Exception):
    """The base of every refusal."""


class ArgumentError(SymwalkError, ValueError):
    """An argument is of the wrong kind or out of range."""


class UnknownNodeError(SymwalkError, ValueError):
    """A label is not a node of the walk."""


class WeightError(SymwalkError, ValueError):
    """A weight or probability is negative, infinite or not a number."""


class MatrixError(SymwalkError, ValueError):
    """A matrix is not square, or a row does not sum to 1."""


class EmptyGraphError(SymwalkError, ValueError):
    """The graph has no nodes."""


class ReadError(SymwalkError, ValueError):
    """A file or text cannot be read as one walk."""


class FormulaError(SymwalkError, ValueError):
    """A formula cannot be read, or is not an exact expression in t."""


class NotExplicitError(SymwalkError):
    """The eigenvectors have no explicit form that a person would write."""


class TooLargeError(SymwalkError):
    """The work is past a limit that `symwalk.set_limits` can raise."""


class MissingExtraError(SymwalkError, ImportError):
    """A feature needs packages that a plain install leaves out."""

    @classmethod
    def of(cls, feature: str, extra: str) -> "MissingExtraError":
        """The refusal of `feature`, with the command that installs `extra`."""
        packages = {"fast": "numba", "dask": "distributed", "plot": "matplotlib"}[extra]
        return cls(
            f"{feature} needs the '{extra}' extra. Run pip install \".[{extra}]\" in symwalk's "
            f"folder, or pip install {packages}."
        )


class SymwalkWarning(UserWarning):
    """The input was accepted, but perhaps not as it was meant."""


def warn(message: str) -> None:
    """Issue a `SymwalkWarning` that points at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("symwalk."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SymwalkWarning, stacklevel=level)


@contextmanager
def calling(what: str, argument: object) -> Iterator[None]:
    """Run the user's own function. If it fails, say on what."""
    try:
        yield
    except TooLargeError:
        raise
    except Exception as fault:
        raise ArgumentError(
            f"{what} failed at {argument!r} with {type(fault).__name__}: {fault}"
        ) from fault
