"""FLINT's working precision, which is one number for the whole process."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_turn = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Compute with balls of so many bits. Threads take turns, and the old precision comes back."""
    with _turn, ctx.workprec(bits):
        yield


def _unlock() -> None:
    """A forked process lacks the thread whose turn it was."""
    global _turn
    _turn = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock)
