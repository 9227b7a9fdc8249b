"""The generating function  sum of a(t) z^t,  which is the transform at 1/z, over z."""

from __future__ import annotations

import math

import sympy
from flint import arb

from symwalk.algebra.balls import roots_of
from symwalk.algebra.field import Field, Poly, Scalar, primitive
from symwalk.algebra.numbers import balanced_sum, rational, to_rational
from symwalk.algebra.precision import working_precision
from symwalk.algebra.recurrent import Recurrent
from symwalk.errors import ArgumentError

_BITS = 600  # A point within so many of the circle of convergence counts as on it.
_LARGEST_FRACTION = 200  # Past this order, the partial fractions are not put together.


def generating_function(sequence: Recurrent, z: sympy.Expr) -> sympy.Expr:
    """As a factored rational function of z."""
    return _as_fraction(sequence, _fractions(sequence), z)


def _as_fraction(
    sequence: Recurrent, fractions: list[tuple[Poly, Poly]], z: sympy.Expr
) -> sympy.Expr:
    field = sequence.field
    if len(fractions) > 1 and sequence.order <= _LARGEST_FRACTION:
        bottom = math.prod(denominator for _, denominator in fractions)
        fractions = [(sum(top * (bottom // below) for top, below in fractions), bottom)]
    return sympy.Add(*(_factored(field, top, bottom, z) for top, bottom in fractions))


def exact_point(z: object, name: str = "z") -> sympy.Expr:
    """z as an exact SymPy expression."""
    try:
        if not isinstance(z, sympy.Expr):
            return to_rational(rational(z))
        if z.is_Matrix or z.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
            raise ValueError
        return z.xreplace({x: to_rational(rational(x)) for x in z.atoms(sympy.Float)})
    except ValueError:
        raise ArgumentError(f"{name} must be a number or a SymPy symbol, not {z!r}.") from None


def converges(pmf: Recurrent, z: sympy.Expr) -> bool:
    """Whether the series converges at a number, which may be irrational or complex."""
    size = sympy.Abs(z)
    if not pmf.modes or (size - 1).is_nonpositive or size.equals(1):
        return True
    pmf.field.require_numbers(f"The generating function at {z}, where it may diverge,")
    with working_precision(_BITS):
        radius = arb(str(size.evalf(_BITS // 3))) * arb(1, 2.0 ** (10 - _BITS))
        return all(abs(r) * radius < 1 for f, _ in pmf.modes for r in roots_of(f))


def laplace_transform(cdf: Recurrent, s: sympy.Expr) -> sympy.Expr:
    """E exp(-s T), which is s times the transform of the derivatives of the CDF."""
    field, decaying = cdf.field, [mode.f for mode in cdf.modes]
    if s.is_number and decaying and not sympy.re(s).is_nonnegative:
        field.require_numbers(f"The Laplace transform at {s}, where it may diverge,")
        with working_precision(_BITS):
            edge = arb(str(sympy.re(s).evalf(_BITS // 3))) * arb(1, 2.0 ** (10 - _BITS))
            if not all(rate.real < edge for f in decaying for rate in roots_of(f)):
                raise ArgumentError(f"The Laplace transform diverges at {s}. Take Re s >= 0.")
    return _as_fraction(cdf, [(top.left_shift(1), bottom) for top, bottom in cdf.fractions()], s)


def generating_value(sequence: Recurrent, z: Scalar) -> Scalar:
    """At a point where the series converges."""
    values = (top(z) / bottom(z) for top, bottom in _fractions(sequence))
    return balanced_sum(values, sequence.field(0))


def _fractions(sequence: Recurrent) -> list[tuple[Poly, Poly]]:
    def reverse(poly: Poly, degree: int) -> Poly:
        return sequence.field.poly([poly[degree - i] for i in range(degree + 1)])

    return [
        (reverse(top, bottom.degree() - 1), reverse(bottom, bottom.degree()))
        for top, bottom in sequence.fractions()
    ]


def _factored(field: Field, top: Poly, bottom: Poly, z: sympy.Expr) -> sympy.Expr:
    common = top.gcd(bottom)
    top, bottom = top // common, bottom // common
    constant, factors = top.leading_coefficient() / bottom.leading_coefficient(), []
    for poly, sign in ((top, 1), (bottom, -1)):
        for f, power in field.factor(poly):
            content, whole = primitive(f)
            if field.has_minus(whole[0]):
                content, whole = -content, -whole
            constant *= content ** (sign * power)
            terms = (field.to_sympy(c) * z**i for i, c in enumerate(whole.coeffs()))
            factors.append(sympy.Add(*terms) ** (sign * power))
    return sympy.Mul(field.to_sympy(constant), *factors)
