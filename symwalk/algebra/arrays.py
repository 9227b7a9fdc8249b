"""Formulas that `lambdify` can apply to arrays of integers.

NumPy's integers overflow in silence, and have no negative powers. So a polynomial that could
overflow is written in a form that starts from a fraction, and SymPy's printer for NumPy learns two
things that it lacks. They concern a Kronecker delta, the symbol `t` and integers past 64 bits only.
"""

from __future__ import annotations

from typing import Any

import sympy
from sympy.functions.combinatorial.numbers import stirling
from sympy.printing.numpy import NumPyPrinter

from symwalk.algebra.atoms import t

_LARGEST_INTEGER = 2**63 - 1
_print_plain_power = NumPyPrinter._print_Pow


def without_overflow(coefficient: sympy.Expr, decay: sympy.Expr) -> list[sympy.Expr] | None:
    """A polynomial in t as multiples of t (t - 1) ... (t - k + 1); None if it is safe as it is.

    It is safe if it stays a small integer until `decay`, the power that it goes with, is 0 in
    floats. A root with the height h is about 1 / h^2 or more from 1.
    """
    if not coefficient.has(t):
        return None
    waves = {wave: sympy.Dummy() for wave in coefficient.atoms(sympy.Function) if wave.has(t)}
    by_power = sympy.Poly(coefficient.xreplace(waves), t).all_coeffs()[::-1]
    degree, both = len(by_power) - 1, sympy.Tuple(coefficient, decay)
    numbers = both.atoms(sympy.Rational)
    height = max(max(abs(number.p), number.q) for number in {sympy.S.One, *numbers})
    small = height * (1000 * height**2) ** degree < _LARGEST_INTEGER
    if not degree or (small and (degree == 1 or both.free_symbols == {t})):
        return None
    back = {dummy: wave for wave, dummy in waves.items()}
    return [
        sympy.Mul(
            sympy.factor(sum(c * stirling(j, k) for j, c in enumerate(by_power))).xreplace(back),
            *(t - i for i in range(k)),
        )
        for k in range(degree + 1)
    ]


def _print_delta(printer: Any, delta: sympy.Expr) -> str:
    """Element by element."""
    left, right = map(printer._print, delta.args)
    return f"({1.0 if delta.has(t) else 1}*({left} == {right}))"


def _print_power(printer: Any, power: sympy.Expr, rational: bool = False) -> str:
    """An integer to the power t, and the root of a huge one, in floats."""
    base, exponent = power.args
    if base.is_Integer and exponent.has(t):
        return f"({base}.0)**({printer._print(exponent)})"
    if base.is_Integer and exponent.is_Rational and base > _LARGEST_INTEGER:
        return f"({printer._print(power.evalf(17))})"
    return _print_plain_power(printer, power, rational)


NumPyPrinter._print_KroneckerDelta = _print_delta
NumPyPrinter._print_Pow = _print_power
