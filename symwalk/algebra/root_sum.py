"""A sum of powers over the roots of a polynomial, as a SymPy function."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, count
from typing import Any

import mpmath
import numpy as np
import sympy
from flint import acb_poly, fmpq_poly
from mpmath.libmp import prec_to_dps

from symwalk.algebra.balls import evaluate, roots_of
from symwalk.algebra.field import RATIONALS
from symwalk.algebra.numbers import rational, to_rational
from symwalk.algebra.precision import working_precision
from symwalk.algebra.recurrent import Recurrent, coefficient_at

_MOST_DIGITS = 100_000  # Past this, substituting t leaves the sum for `evalf`.


class Root(sympy.Symbol):
    """The variable of a polynomial, whose powers set the order of its terms in print."""


def unused_symbol(names: Iterable[str], taken: Iterable[sympy.Basic]) -> sympy.Symbol:
    """A symbol with the first of `names` that none of `taken` has."""
    used, choices = (
        {str(s).replace("\N{GREEK SMALL LETTER LAMDA}", "lambda") for s in taken},
        list(names),
    )
    numbered = (f"{choices[0]}_{i}" for i in count())
    return sympy.Symbol(next(name for name in chain(choices, numbered) if name not in used))


def root_symbol(taken: Iterable[sympy.Basic] = ()) -> sympy.Symbol:
    """The name for a root: lambda, unless that is a probability."""
    return Root(unused_symbol(("lambda", "rho", "zeta"), taken).name)


class SumOverRoots(sympy.Function):
    """``SumOverRoots(f, g, t)`` is the sum of g(r) r^t / f'(r) over the roots r of f.

    The polynomials are tuples of coefficients, highest power first, and f is squarefree. An integer
    t gives the exact value, by a polynomial remainder and with no root computed.

    >>> from symwalk import t
    >>> fibonacci = SumOverRoots((1, -1, -1), (1,), t)
    >>> fibonacci.subs(t, 100)
    354224848179261915075
    >>> fibonacci.rewrite(sympy.RootSum)
    RootSum(w**2 - w - 1, Lambda(w, w**t/(2*w - 1)))
    """

    nargs = 3

    @classmethod
    def eval(cls, f: sympy.Tuple, g: sympy.Tuple, t: sympy.Expr) -> sympy.Expr | None:
        if not (t.is_Integer and t >= 0):
            return None
        if not all(c.is_Rational for c in (*f, *g)):
            x = sympy.Dummy()
            top = sympy.Poly([*g, *[0] * int(t)], x).to_field()
            return sympy.factor(top.rem(sympy.Poly(f, x)).nth(len(f) - 2) / f[0])
        numerator, denominator = _fraction(f, g)
        if min(t, 1e300) * RATIONALS.bits(denominator.coeffs()) / len(f) > 3 * _MOST_DIGITS:
            return None
        return to_rational(coefficient_at(numerator, denominator, int(t)))

    @classmethod
    def _should_evalf(cls, arg: sympy.Basic) -> int:
        return arg._prec if arg.is_Float else -1

    def polynomials(self, root: sympy.Symbol) -> tuple[sympy.Expr, sympy.Expr]:
        """f and g, as expressions in `root`."""
        f, g = (
            sympy.Add(*(c * root**i for i, c in enumerate(reversed(coefficients))))
            for coefficients in self.args[:2]
        )
        return f, g

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _eval_is_commutative(self) -> bool:
        return True

    def _eval_is_real(self) -> bool | None:
        f, g, t = self.args
        return True if t.is_integer and all(c.is_real for c in (*f, *g)) else None

    def _eval_derivative(self, symbol: sympy.Symbol) -> sympy.Expr | None:
        return None if self.args[2].has(symbol) else self.rewrite(sympy.RootSum).diff(symbol)

    def _eval_rewrite_as_tractable(self, *args: sympy.Basic, **hints: object) -> sympy.Expr:
        raise NotImplementedError("SymPy takes no limit of a sum over roots; see probability().")

    def _eval_as_leading_term(self, *args: object, **hints: object) -> sympy.Expr:
        return self._eval_rewrite_as_tractable()

    def _eval_evalf(self, prec: int) -> sympy.Expr | None:
        if self.free_symbols:
            return None
        f, g, t = self.args
        steps = sympy.Rational(t) if t.is_Float else t
        if not (steps.is_Integer and steps >= 0):
            return None
        return sympy.Float(_value(f, g, int(steps), prec_to_dps(prec) + 2), precision=prec)

    def _eval_rewrite_as_RootSum(self, *args: sympy.Basic, **hints: object) -> sympy.Expr:
        w = unused_symbol("w", self.free_symbols)
        f, g = self.polynomials(w)
        return sympy.RootSum(f, sympy.Lambda(w, g * w ** self.args[2] / f.diff(w)), w, auto=False)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        root = root_symbol(self.free_symbols)
        f, g = self.polynomials(root)
        summand = printer._print(sympy.Mul(g, root ** self.args[2], 1 / f.diff(root)))
        text = rf"\sum_{{{printer._print(root)}:\ {printer._print(f)} = 0}} {summand}"
        return rf"\left({text}\right)" + (f"^{{{exp}}}" if exp else "")

    def _mpmathcode(self, printer: Any) -> str:
        f, g, t = map(printer._print, self.args)
        return f"SumOverRoots({f}, {g}, {printer._module_format('mpmath.mpf')}({t}))"

    @staticmethod
    def _imp_(f: Sequence[Any], g: Sequence[Any], t: Any) -> Any:
        """What `lambdify` calls: in floats, or at mpmath's precision for an mpmath number."""
        if isinstance(t, mpmath.mpf) and t == int(t) >= 0:
            return +_value(f, g, int(t), mpmath.mp.dps + 2)
        weights, roots = _float_terms(tuple(f), tuple(g))
        return (weights * roots ** np.asarray(t, float)[..., None]).sum(axis=-1).real


def _fraction(f: Sequence[Any], g: Sequence[Any]) -> tuple[fmpq_poly, fmpq_poly]:
    """g / f as a proper fraction with a monic denominator."""
    bottom, top = (fmpq_poly([rational(c) for c in reversed(poly)]) for poly in (f, g))
    return top % bottom / bottom.leading_coefficient(), bottom / bottom.leading_coefficient()


def _value(f: Sequence[Any], g: Sequence[Any], t: int, digits: int) -> mpmath.mpf:
    return evaluate(Recurrent.from_fraction(RATIONALS, *_fraction(f, g)), t, digits)


@lru_cache(maxsize=4096)
def _float_terms(f: tuple[Any, ...], g: tuple[Any, ...]) -> tuple[np.ndarray, np.ndarray]:
    top, bottom = _fraction(f, g)
    with working_precision(128 + 4 * len(f)):
        roots = roots_of(bottom)
        weights = [acb_poly(top)(r) / acb_poly(bottom.derivative())(r) for r in roots]
    return np.array([complex(w) for w in weights]), np.array([complex(r) for r in roots])
