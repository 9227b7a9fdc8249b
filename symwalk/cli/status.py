"""Messages and progress, on stderr."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from symwalk.progress import listening

_QUIET_SECONDS = 2.0
_ERASE = "\r\x1b[K"


def say(message: str) -> None:
    """One line on stderr."""
    line = "".join(c if c.isprintable() else " " for c in message)
    clear()
    print(f"symwalk: {line}", file=sys.stderr, flush=True)


def clear() -> None:
    """Take the progress line off a terminal."""
    if sys.stderr.isatty():
        print(_ERASE, end="", file=sys.stderr, flush=True)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Report on long work: in place on a terminal, and else a line every few seconds."""
    terminal = sys.stderr.isatty()
    due = time.monotonic() + _QUIET_SECONDS

    def show(job: str, fraction: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + (0.1 if terminal else 5)
            line = f"{job}: {fraction:.0%}"
            print(_ERASE + line if terminal else line + "\n", end="", file=sys.stderr, flush=True)

    with listening(show):
        yield
