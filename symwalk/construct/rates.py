"""Rates: the chain in continuous time that they make, and how to tell them from chances."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import sympy

from symwalk.algebra.field import Scalar
from symwalk.algebra.numbers import is_symbolic, rational, to_rational
from symwalk.algebra.parsing import parse_weight
from symwalk.chain import Chain, arcs
from symwalk.construct.entries import Entries, Entry
from symwalk.errors import MatrixError, WeightError


def continuous_time(sign: str) -> str:
    """What to tell the user whose input shows this sign of rates."""
    way = "Use Walk.from_rates, or for a file rates=True (--rates)."
    return f"{sign}, as for a chain in continuous time. {way}"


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


def from_entries(entries: Entries, directed: bool) -> Chain:
    """The chain with these rates off the diagonal, as the chain I + G/L with its clock L."""
    field, every = entries.field, range(len(entries.nodes))
    rates = [{v: r for v, r in entries.row(u, entries.exact(u)).items() if v != u} for u in every]
    exits = [sum(row.values(), field(0)) for row in rates]
    clock = field(1) if field.symbols else max(exits, default=0) or field(1)
    rows = tuple(
        {v: r / clock for v, r in (row | {u: clock - exits[u]}).items() if r}
        for u, row in enumerate(rates)
    )
    return Chain(entries.nodes, rows, field, directed, frozenset(every), clock=clock)


def from_generator(nodes: Sequence[Hashable], cells: Iterable[Entry], whole: bool) -> Chain:
    """The chain of a generator. Unless it is `whole`, a row may leave out its diagonal."""
    given = list(cells)
    entries = Entries.of(nodes, ((u, v, rate) for u, v, rate in given if u != v))
    diagonal = {u: rate for u, v, rate in given if u == v}
    for u in range(len(nodes)) if whole else diagonal:
        leaving = entries.field.to_sympy(entries.totals[u])
        try:
            total = sympy.cancel(leaving + _ours(_signed(diagonal.get(u, 0)), leaving))
        except ValueError as fault:
            raise WeightError(
                f"The diagonal entry of {nodes[u]!r} is {fault}. Correct it."
            ) from None
        in_floats = any(map(_is_long, [diagonal.get(u), *entries.given[u]]))
        if total != 0 and not (in_floats and total.is_number and abs(total) < 1e-12 * leaving):
            shown = total if not total.is_Rational or total.q < 1000 else total.evalf(6)
            raise MatrixError(
                f"Row {nodes[u]!r} of the generator sums to {shown}, not 0. Correct it, with minus "
                "the sum of its rates on the diagonal. If the columns are the states left, pass "
                "transpose=True (--transpose)."
            )
    return from_entries(entries, directed=True)


def scaled(chain: Chain, factors: Sequence[Scalar]) -> Chain:
    """The chain in continuous time whose rates out of each state are its own, times a factor."""
    exact, clock = chain.field.to_sympy, chain.clock or 1
    rates = ((u, v, exact(clock * factors[u] * p)) for u, v, p in arcs(chain.rows) if u != v)
    return from_entries(Entries.of(chain.nodes, rates), chain.directed).including(
        chain.field.symbols
    )


def _ours(expr: sympy.Expr, other: sympy.Expr) -> sympy.Expr:
    """With the other's symbol for each of the same name."""
    named = {symbol.name: symbol for symbol in other.free_symbols}
    return expr.xreplace({s: named.get(s.name, s) for s in expr.free_symbols})


def _is_long(value: Any) -> bool:
    """Whether it may hold the noise of floats."""
    return isinstance(value, float | np.floating | sympy.Float) or len(str(value)) > 14
