"""Limits on the size of a job, checked before the work starts."""

from __future__ import annotations

import math

from symwalk.errors import ArgumentError, TooLargeError

DEFAULTS: dict[str, float] = {
    "formula_work": 3e8,
    "exact_work": 2e10,
    "proof_work": 2e8,
    "float_work": 2e12,
    "sample_steps": 1e9,
    "digits": 2e6,
    "matrix_entries": 4e6,
    "states": 1e5,
    "file_bytes": 1e8,
    "file_words": 4e6,
    "declared_nodes": 5e5,
}
_current = dict(DEFAULTS)


class set_limits:
    """Change limits from now on or, in a ``with`` statement, for that block.

    The limits belong to the process.

    Args:
        limits: values by name; ``math.inf`` lifts a limit. `docs/limits.md` lists the names, units
            and defaults.

    Raises:
        ArgumentError: there is no such limit, or the value is not positive.

    >>> with sw.set_limits(formula_work=1e4):
    ...     sw.Walk(nx.petersen_graph()).cover_time(0).formula()
    Traceback (most recent call last):
    symwalk.errors.TooLargeError: The closed form of the cover time from 0 needs formula_work ...
    """

    def __init__(self, **limits: float) -> None:
        for name, value in limits.items():
            if name not in DEFAULTS:
                raise ArgumentError(f"There is no limit {name!r}; use {', '.join(DEFAULTS)}.")
            if not (isinstance(value, int | float) and value > 0):
                raise ArgumentError(f"The limit {name} must be a positive number, not {value!r}.")
        self._before = {name: _current[name] for name in limits}
        _current.update(limits)

    def __enter__(self) -> None:
        return None

    def __exit__(self, *exception: object) -> None:
        _current.update(self._before)

    def __repr__(self) -> str:
        return f"set_limits({', '.join(f'{name}={_current[name]:g}' for name in _current)})"


def limit(name: str) -> float:
    """The limit in force."""
    return _current[name]


def require(name: str, need: float, job: str, alternative: str = "") -> None:
    """Refuse `job` if it needs more than the limit `name` allows."""
    if need <= _current[name]:
        return
    need = min(need, 1e300)
    higher = f"1e{math.ceil(math.log10(need) + 0.3)}"
    mend = f"{alternative}, or raise" if alternative else "Raise"
    raise TooLargeError(
        f"{job} needs {name} of {need:.2g} or more, and the limit is {_current[name]:.2g}. {mend} "
        f"the limit with sw.set_limits({name}={higher}) or --limit {name}={higher}."
    )
