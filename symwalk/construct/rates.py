"""Rates, which belong to a chain in continuous time. All that is said of them is said here."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import sympy

from symwalk.algebra.numbers import is_symbolic, rational, to_rational
from symwalk.algebra.parsing import parse_weight
from symwalk.construct.entries import Entry
from symwalk.errors import MatrixError


def continuous_time(sign: str) -> str:
    """What to tell the user whose input shows this sign of rates."""
    return f"{sign}, as for a chain in continuous time. A walk counts jumps, and not time."


def refuse_generator(cells: Iterable[Entry]) -> None:
    """Raise `MatrixError` if the diagonal is negative, and the rows or the columns sum to 0."""
    given = list(cells)
    try:
        if not any(u == v and _signed(value).could_extract_minus_sign() for u, v, value in given):
            return
        values = [(u, v, _signed(value)) for u, v, value in given]
    except ValueError:
        return
    for side, name in enumerate(("rows", "columns")):
        lines = defaultdict(list)
        for entry in values:
            lines[entry[side]].append(entry[2])
        if all(map(_cancels, lines.values())):
            sign = f"This is a generator matrix: its {name} sum to 0"
            mend = "For the jumps alone, put 0 on the diagonal and pass normalize=True"
            raise MatrixError(f"{continuous_time(sign)} {mend} (--normalize).") from None


def _signed(value: Any) -> sympy.Expr:
    value = parse_weight(value) if isinstance(value, str) else value
    return value if is_symbolic(value) else to_rational(rational(value))


def _cancels(line: list[sympy.Expr]) -> bool:
    total = sympy.expand(sympy.Add(*line))
    if any(map(is_symbolic, line)):
        return total == 0
    return bool(abs(total) <= max(map(abs, line)) / 50)  # The rates may be rounded.
