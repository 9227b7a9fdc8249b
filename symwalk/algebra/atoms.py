"""The time variable, and variants of SymPy's own classes that behave better inside a formula."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy

t = sympy.Symbol("t", integer=True, nonnegative=True)
"""Time: the variable of every closed form."""


class KroneckerDelta(sympy.KroneckerDelta):
    """SymPy's delta and equal to it, but `lambdify` can apply this one to an array."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.KroneckerDelta) and self.args == other.args

    __hash__ = sympy.KroneckerDelta.__hash__

    def _numpycode(self, printer: Any) -> str:
        left, right = map(printer._print, self.args)
        return f"(1.0*({left} == {right}))"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        indices = sorted(self.args, key=lambda index: index.is_number)
        power = f"^{{{exp}}}" if exp else ""
        return rf"\delta_{{{','.join(map(printer._print, indices))}}}{power}"


class _Base(sympy.Integer):
    """The 3 of ``3**(-t)``. NumPy refuses negative powers of integers, so there it is 3.0."""

    __slots__ = ()

    def _numpycode(self, printer: Any) -> str:
        return f"{self.p}.0"


def power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    """``base ** exponent``, in a form that `lambdify` can apply to an array of integers."""
    if base.is_Rational and base.p == 1 and base.q > 1:
        return sympy.Pow(_Base(base.q), -exponent)
    return sympy.Pow(base, exponent)


class _Held:
    """A trigonometric function that SymPy would turn into nested radicals, as it does cos(pi/8).

    It stays as it is written until `doit()`.
    """

    args: tuple[sympy.Expr, ...]

    @classmethod
    def eval(cls, angle: sympy.Expr) -> sympy.Expr | None:
        return None if (angle / sympy.pi).is_Rational else getattr(sympy, cls.__name__)(angle)

    def _eval_subs(self, old: sympy.Expr, new: sympy.Expr) -> None:
        return None  # SymPy's cot would rebuild itself as the plain class.

    def doit(self, **hints: object) -> sympy.Expr:
        return getattr(sympy, type(self).__name__)(*self.args)


class cos(_Held, sympy.cos):
    pass


class sin(_Held, sympy.sin):
    pass


class tan(_Held, sympy.tan):
    pass


class cot(_Held, sympy.cot):
    pass


_HELD: dict[Any, Any] = {sympy.cos: cos, sympy.sin: sin, sympy.tan: tan, sympy.cot: cot}


def held(function: Any) -> Callable[[sympy.Expr], sympy.Expr]:
    """SymPy's cos, sin, tan or cot, but one that keeps cosines as cosines."""

    def call(angle: sympy.Expr) -> sympy.Expr:
        turn = angle / sympy.pi
        return _trig(function, turn) if turn.is_Rational else function(angle)

    return call


def at_angle(expr: sympy.Expr, symbol: sympy.Symbol, angle: sympy.Expr) -> sympy.Expr:
    """Put `angle` for `symbol` inside trigonometric functions, keeping cosines as cosines."""
    calls = expr.atoms(*_HELD)
    return expr.xreplace({c: held(c.func)(c.args[0].xreplace({symbol: angle})) for c in calls})


@lru_cache(maxsize=4096)
def _trig(function: Any, turn: sympy.Rational) -> sympy.Expr:
    """function(turn * pi), with the angle brought into the first quadrant."""
    if turn.q <= 6 and (plain := function(turn * sympy.pi)).is_Rational:
        return plain
    turn %= 2
    acute = min(turn % 1, -turn % 1)
    sine, cosine = (1 if turn < 1 else -1), (1 if abs(turn - 1) > sympy.S.Half else -1)
    sign = {sympy.cos: cosine, sympy.sin: sine}.get(function, sine * cosine)
    value = function(acute * sympy.pi)
    return sign * (value if value.func is function else _HELD[function](acute * sympy.pi))
