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
    """A number with no short form, under a name.

    It is a root of `definition`, if that holds its name; and else equals it.
    """

    name: sympy.Symbol
    definition: sympy.Expr
    near: sympy.Expr

    @property
    def is_root(self) -> bool:
        return bool(self.definition.has(self.name))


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
    pieces: list[Piece] = []
    roots: dict[mpmath.mpc, Named] = {}
    weights: list[Named] = []
    for piece in (one for whole in written for one in whole.written_out()):
        if not isinstance(piece.base, SumOverRoots):
            growth = piece.base if in_steps else piece.base.subs(t, 1)
            if sympy.log(abs(growth.evalf(60))) >= least:
                pieces.append(piece)
            continue
        number, power = piece.coefficient.as_independent(t, as_Add=False)
        for value in _roots_in(piece.base, kept):
            if value not in roots:
                roots[value] = _root(piece.base, value, Root(f"lambda_{len(roots) + 1}"))
            root, name = roots[value], sympy.Symbol(f"c_{len(weights) + 1}")
            weights.append(_weight(number, piece.base, root, name))
            growth = (root.name, t) if in_steps else (sympy.exp(root.name * t),)
            pieces.append(Piece(name * power, *growth))
    return pieces, [*roots.values(), *weights]


def _roots_in(total: SumOverRoots, kept: Sequence[Term]) -> Iterator[mpmath.mpc]:
    f = RATIONALS.poly(list(map(RATIONALS, reversed(total.args[0]))))
    for term in kept:
        if term.f == f / f.leading_coefficient():
            yield from [term.root, term.root.conjugate()] if term.root.imag else [term.root]


def _root(total: SumOverRoots, value: mpmath.mpc, name: sympy.Symbol) -> Named:
    near = sympy.Float(value.real, 60) + sympy.I * sympy.Float(value.imag, 60)
    return Named(name, total.polynomials(name)[0], near)


def _weight(number: sympy.Expr, total: SumOverRoots, root: Named, name: sympy.Symbol) -> Named:
    """The number times g/f' at the root."""
    f, g = total.polynomials(root.name)
    (above, top), (below, bottom) = g.primitive(), f.diff(root.name).primitive()
    ratio = number * above / below
    top, bottom = ratio.p * top, ratio.q * bottom
    above, below = (sympy.expand(part.subs(root.name, root.near)) for part in (top, bottom))
    return Named(name, top / bottom, sympy.expand(above / below))


def without_names(expr: sympy.Basic, named: Sequence[Named]) -> sympy.Basic:
    """With a ``CRootOf`` for each root. SymPy is slow to tell complex roots apart."""
    for one in reversed(named):
        expr = expr.xreplace({one.name: _indexed(one) if one.is_root else one.definition})
    return expr


def _indexed(root: Named) -> sympy.Expr:
    poly = sympy.Poly(root.definition, root.name).replace(root.name, sympy.Symbol("lambda"))
    real = len(poly.intervals())
    indices = range(real) if root.near.is_real else range(real, poly.degree())
    candidates = (sympy.CRootOf(poly, i) for i in indices)
    return min(candidates, key=lambda one: abs((one.eval_approx(40) - root.near).evalf()))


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
