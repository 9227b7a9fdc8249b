"""Sums and products over the states of a line, closed where SymPy can close them."""

from __future__ import annotations

import sympy
from sympy import Expr

from symwalk.algebra.atoms import n
from symwalk.algebra.finite_sum import FiniteSum
from symwalk.errors import ArgumentError

_NO_CLOSER = (sympy.Sum, sympy.hyper, sympy.lowergamma, sympy.uppergamma, sympy.nan, sympy.zoo)
_LONGEST_WRITTEN = 200  # terms


def product(factor: Expr, k: sympy.Symbol, first: Expr, last: Expr) -> Expr:
    """Of a rational function of k."""
    closed = sympy.product(sympy.factor(factor), (k, first, last))
    if closed.has(sympy.I, sympy.RootOf):
        return sympy.Product(factor, (k, first, last))
    starts = [rising.args[0] for rising in closed.atoms(sympy.rf)]
    if not any(map(_is_negative, starts)):
        shorter = sympy.powsimp(sympy.combsimp(closed))
    elif all(start.is_integer for start in starts):
        written = closed.replace(sympy.rf, _in_factorials)
        slow = any(start.is_Integer and abs(start) > 20 for start in starts)  # for `combsimp`
        shorter = _signs_gathered(written if slow else sympy.combsimp(written))
    else:
        shorter = sympy.powsimp(closed)
    return shorter if _agree(shorter, sympy.Product(factor, (k, first, last))) else closed


def _is_negative(start: Expr) -> bool:
    """For large n."""
    return (sympy.LC(start, n) if start.is_polynomial(n) else start).could_extract_minus_sign()


def _in_factorials(start: Expr, j: Expr) -> Expr:
    """The product of j whole numbers that rise from `start`, and have one sign."""
    if _is_negative(start):
        return (-1) ** j * sympy.factorial(-start) / sympy.factorial(-start - j)
    return sympy.factorial(start + j - 1) / sympy.factorial(start - 1)


def _signs_gathered(expr: Expr) -> Expr:
    """With one power of -1 for those of all negative bases."""
    powers = (one for one in expr.atoms(sympy.Pow) if one.base.could_extract_minus_sign())
    minus = sympy.Dummy()  # SymPy would put a plain -1 back under the power.
    split = {one: minus**one.exp * (-one.base) ** one.exp for one in powers if one.exp.is_integer}
    return sympy.powsimp(expr.xreplace(split), combine="exp").subs(minus, -1)


def total(term: Expr, k: sympy.Symbol, first: Expr, last: Expr) -> Expr:
    """The sum from `first` to `last`. If that is oo, it must converge."""
    if (last - first).is_Integer and last - first < _LONGEST_WRITTEN:
        return sympy.Add(*(term.subs(k, first + i).doit() for i in range(last - first + 1)))
    stalls = (last - first).is_Integer and term.has(sympy.factorial, sympy.binomial)  # in SymPy
    if not stalls and not term.has(FiniteSum, sympy.Sum, sympy.Product):
        whole = last is sympy.oo or term.is_rational_function(k)  # Its parts may diverge.
        parts = [term] if whole else sympy.Add.make_args(sympy.expand(term))
        split = (part.as_independent(k, as_Add=False) for part in parts)
        closed = sum(c * _summed(f, k, first, last) for c, f in split)
        plain = sympy.Sum(term, (k, first, last))
        if not closed.has(*_NO_CLOSER) and (last is sympy.oo or _agree(closed, plain)):
            return closed
    return (sympy.Sum if last is sympy.oo else FiniteSum)(term, (k, first, last))


def _summed(term: Expr, k: sympy.Symbol, first: Expr, last: Expr) -> Expr:
    """SymPy's sum. It never ends on 1/(m - k)!, so that goes in as a binomial coefficient."""
    tops = {one: one.args[0] + k for one in term.atoms(sympy.factorial) if one.has(k)}
    binomials = {
        one: sympy.factorial(m) / (sympy.binomial(m, k) * sympy.factorial(k))
        for one, m in tops.items()
        if not m.has(k)
    }
    return _generic(sympy.summation(term.xreplace(binomials), (k, first, last)))


def converges(ratio: Expr, k: sympy.Symbol, what: str) -> bool:
    """Whether a sum of positive terms is finite, if each is `ratio` times the last.

    Gauss's test decides every rational ratio: for c (1 - h/k + ...), just when c < 1, or c = 1 < h.
    """
    top, bottom = (sympy.Poly(part, k) for part in sympy.cancel(ratio).as_numer_denom())
    if top.degree() != bottom.degree():
        return bool(top.degree() < bottom.degree())
    gap = sympy.cancel(1 - top.LC() / bottom.LC())
    if gap == 0:
        degree = top.degree()
        gap = sympy.cancel((bottom - top).nth(degree - 1) / bottom.LC() - 1 if degree else -1)
    positive = sympy.factor(gap).is_positive
    if positive is None:
        raise ArgumentError(
            f"{what} depends on whether {sympy.factor(gap)} is positive. Give numbers for the "
            "symbols, or write the chances in symbols whose signs SymPy knows."
        )
    return positive


def _generic(expr: Expr) -> Expr:
    """The case in which no equation between the symbols holds, or in which a series converges."""

    def case(*cases: tuple[Expr, sympy.Basic]) -> Expr:
        return next(value for value, when in cases if not isinstance(when, sympy.Eq))

    return expr.replace(sympy.Piecewise, case)


def _agree(closed: Expr, plain: sympy.Sum | sympy.Product) -> bool:
    """A check of SymPy's closed form at a few points, against the terms themselves."""
    [(k, first, last)] = plain.limits
    for size in (9, 12):
        point = {s: _trial_value(s, size) for s in plain.free_symbols}
        low, high = first.subs(point), last.subs(point)
        if not (low.is_Integer and high.is_Integer and high - low < 10 * _LONGEST_WRITTEN):
            continue
        terms = (plain.function.subs(point).subs(k, i) for i in range(low, high + 1))
        true = (sympy.Add if isinstance(plain, sympy.Sum) else sympy.Mul)(*terms)
        gap = (closed.subs(point) - true).evalf(30)
        if high >= low and not (gap.is_finite and abs(gap) <= 1e-20 * abs(true.evalf())):
            return False
    return True


def _trial_value(symbol: sympy.Symbol, size: int) -> Expr:
    """The size for n, less for a state, and a fraction for a chance."""
    if symbol.is_integer:
        return sympy.Integer(size if symbol.name == "n" else size // 2)
    return sympy.Rational(2, 7 + ord(symbol.name[0]) % 5)
