"""Reports from long loops. They go nowhere unless a listener, such as the command line, asks."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, float], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Call ``listener(job, fraction done)`` during the block."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def track(
    items: Iterable[Item], total: float, job: str, size: Callable[[Item], int] = lambda _: 1
) -> Iterator[Item]:
    """Yield `items`, whose sizes add up to about `total`, and report the fraction done."""
    listener = _listener.get()
    done = 0
    for item in items:
        yield item
        if listener:
            done += size(item)
            listener(job, min(done / max(total, 1), 1.0))
