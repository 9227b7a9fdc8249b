"""The limit and the slowest terms of a formula, exact, and the rate of the rest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import mpmath
import sympy

from symwalk.algebra.atoms import t
from symwalk.algebra.field import RATIONALS
from symwalk.algebra.root_sum import Root, SumOverRoots
from symwalk.algebra.spectrum import Term
from symwalk.notation.pieces import Piece

_TIE = 1e-12  # Terms whose decays agree so nearly are all kept, which is right in any case.


class Named(NamedTuple):
    """A root with no short form, under a name."""

    name: sympy.Symbol
    polynomial: sympy.Expr
    near: sympy.Expr
    root: sympy.Expr


def split(terms: Sequence[Term]) -> tuple[list[Term], list[Term]]:
    """Those that last or decay slowest; and those that decay slowest among the rest."""

    def first_rank(some: Sequence[Term]) -> list[Term]:
        return [term for term in some if term.decay >= some[0].decay * (1 + _TIE)]

    lasting = [term for term in terms if not term.decay]
    slowest = first_rank(terms[len(lasting) :])
    return lasting + slowest, first_rank(terms[len(lasting) + len(slowest) :])


def exact_pieces(
    written: Sequence[Piece], kept: Sequence[Term], in_steps: bool
) -> tuple[list[Piece], list[Named]]:
    """Of the pieces of the factors that `kept` belong to, the parts that `kept` are."""
    least = min(float(term.decay) for term in kept) * (1 + 2 * _TIE)
    pieces, named = [], {}
    for piece in (one for whole in written for one in whole.written_out()):
        if not isinstance(piece.base, SumOverRoots):
            growth = piece.base if in_steps else piece.base.subs(t, 1)
            if sympy.log(abs(growth.evalf(60))) >= least:
                pieces.append(piece)
            continue
        for value in _roots_in(piece.base, kept):
            if value not in named:
                named[value] = _named(piece.base, value, Root(f"lambda_{len(named) + 1}"))
            name = named[value].name
            f, g = piece.base.polynomials(name)
            weight = piece.coefficient * g / f.diff(name)
            pieces.append(
                Piece(weight, name, t) if in_steps else Piece(weight, sympy.exp(name * t))
            )
    return pieces, list(named.values())


def _roots_in(total: SumOverRoots, kept: Sequence[Term]) -> Iterator[mpmath.mpc]:
    f = RATIONALS.poly(list(map(RATIONALS, reversed(total.args[0]))))
    for term in kept:
        if term.f == f / f.leading_coefficient():
            yield from [term.root, term.root.conjugate()] if term.root.imag else [term.root]


def _named(total: SumOverRoots, value: mpmath.mpc, name: sympy.Symbol) -> Named:
    poly = sympy.PurePoly(total.args[0], sympy.Symbol("lambda"))
    real = poly.count_roots()
    indices = range(real, poly.degree()) if value.imag else range(real)
    near = sympy.Float(value.real, 30) + sympy.I * sympy.Float(value.imag, 30)
    root = min((sympy.CRootOf(poly, i) for i in indices), key=lambda r: abs(r.evalf(20) - near))
    return Named(name, poly.as_expr(name), near.evalf(8), root)


def rate_of(rest: Sequence[Term], in_steps: bool) -> sympy.Expr:
    """What the rest is O of. Its rate is exact if it is rational, and else rounded up."""
    power = max(len(term.coefficients) for term in rest) - 1
    if rational := [term for term in rest if term.f.degree() == 1 and term.decay == rest[0].decay]:
        root = RATIONALS.to_sympy(-rational[0].f[0])
        rate = abs(root) if in_steps else root
    else:
        decay = sympy.Float(rest[0].decay, 40)
        unit = sympy.Rational(10) ** (
            sympy.floor(sympy.log(min(-decay, 1) if in_steps else -decay, 10)) - 3
        )
        value = sympy.exp(decay) if in_steps else decay
        places = 4 + max(0, int(sympy.log(abs(value) / unit, 10)))
        rate = sympy.Float((sympy.floor(value / unit) + 1) * unit, max(places, 15))
    growth = sympy.Pow(rate, t, evaluate=False) if in_steps else sympy.exp(rate * t)
    return sympy.Mul(t**power, growth, evaluate=False) if power else growth
