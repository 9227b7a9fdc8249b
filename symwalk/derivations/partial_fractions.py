"""From eigenvalues to the formula, by the partial fractions of the tail's transform.

c / (1 - r z)^k   is the generating function of   c C(t + k - 1, k - 1) r^t
c / (s - r)^k     is the Laplace transform of     c t^(k-1) exp(r t) / (k - 1)!
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy

from symwalk.algebra.field import Field, Poly, primitive
from symwalk.algebra.recurrent import Recurrent
from symwalk.algebra.root_sum import unused_symbol
from symwalk.derivations.blocks import Block, Heading, say
from symwalk.derivations.passages import written
from symwalk.notation.equations import Equation
from symwalk.notation.latex import Printer, Typeset, latex
from symwalk.notation.pieces import Piece
from symwalk.notation.widths import ems

HIGHEST_ORDER = 12
_MOST_FRACTIONS = 8
_WIDEST = 16.5  # ems: what a column has room for


class Fraction(NamedTuple):
    """top / factor^power, in z or s, and the part of the tail whose transform that is."""

    top: Poly
    factor: Poly
    power: int
    part: Recurrent


def split(tail: Recurrent, in_steps: bool) -> list[Fraction]:
    """The partial fractions, the slowest first. A multiple of z^k has the factor 1."""
    field, found = tail.field, []

    def turned(poly: Poly, degree: int) -> Poly:
        """Between a transform in x and a generating function in z = 1/x."""
        return field.poly([poly[degree - i] for i in range(degree + 1)]) if in_steps else poly

    def rank(block: tuple[Poly, Poly, int]) -> tuple[object, ...]:
        f = block[1]
        slowness = 0 if field.symbols else abs(f[0]) * (-1 if in_steps else 1)
        return f.degree(), slowness, str(f)

    blocks = [(mode.fraction()[0], mode.f, len(mode.numerators)) for mode in tail.modes]
    if tail.corrections and not in_steps:
        blocks.append((tail.fractions()[-1][0], field.poly([0, 1]), len(tail.corrections)))
    for numerator, f, highest in sorted(blocks, key=rank):
        rest, factor = turned(numerator, highest * f.degree() - 1), turned(f, f.degree())
        for k in range(highest, 0, -1):
            rest, top = rest // factor, rest % factor
            if top:
                part = Recurrent.from_fraction(field, turned(top, k * f.degree() - 1), f**k)
                found.append(Fraction(top, factor, k, part))
    for k, c in enumerate(tail.corrections if in_steps else ()):
        if c:
            part = Recurrent(field, (*[field(0)] * k, c))
            found.append(Fraction(field.poly([c]).left_shift(k), field.poly([1]), 1, part))
    return found


def partial_fractions(tail: Recurrent | None, in_steps: bool, one_walk: bool) -> list[Block]:
    """The section, or nothing where it would not be short."""
    found = split(tail, in_steps) if tail and tail.order <= HIGHEST_ORDER else []
    if not tail or not 0 < len(found) <= _MOST_FRACTIONS:
        return []
    field = tail.field
    z = unused_symbol("zwy" if in_steps else "szw", field.symbols)
    scales = [field(1)] * len(found)
    if not all(_fits(field, one, z, in_steps) for one in found):  # Long constants stand in front.
        scales = [primitive(one.top)[0] for one in found]
    bare = [
        one._replace(top=one.top / scale, part=one.part * (1 / scale))
        for one, scale in zip(found, scales, strict=True)
    ]
    if not all(_fits(field, one, z, in_steps) for one in bare):
        return []
    shown = [_typeset(field, one.top, [(one.factor, one.power)], z, in_steps) for one in bare]
    name = f"F({latex(z)})"
    blocks = [Heading("Partial fractions"), _transform(latex(z), in_steps, one_walk)]
    sign, body = _typeset(field, *_over_one_denominator(found), z, in_steps)
    if len(found) > 1 and ems(body) <= _WIDEST:
        blocks += [Equation(name, [Piece(sign, Typeset(body))]), say("In partial fractions,")]
    summands = (
        Piece(field.to_sympy(scale * int(sign)), Typeset(body))
        for scale, (sign, body) in zip(scales, shown, strict=True)
    )
    blocks += [Equation(name, [*summands]), say(" ".join(_rules(field, found, latex(z), in_steps)))]
    if len(found) > 1:
        how = (
            "" if all(scale == 1 for scale in scales) else ", with the constants in front of them,"
        )
        blocks.append(say(f"So the fractions become these terms, which{how} add up to the tail:"))
        for (sign, body), one in zip(shown, bare, strict=True):
            left = f"-{body}" if sign < 0 else body
            blocks.append(Equation(left, written(one.part, in_steps), relation=r"\to"))
    return blocks


def _fits(field: Field, one: Fraction, z: sympy.Symbol, in_steps: bool) -> bool:
    return ems(_typeset(field, one.top, [(one.factor, one.power)], z, in_steps)[1]) <= _WIDEST


def _over_one_denominator(found: Sequence[Fraction]) -> tuple[Poly, list[tuple[Poly, int]]]:
    by_power = sorted(found, key=lambda one: one.power)
    highest = {str(one.factor): (one.factor, one.power) for one in by_power}
    bottom = math.prod(factor**power for factor, power in highest.values())
    top = sum(one.top * (bottom // one.factor**one.power) for one in found)
    return top, list(highest.values())


def _transform(z: str, in_steps: bool, one_walk: bool) -> Block:
    if in_steps:
        total = rf"\sum_t \Pr(T > t)\, {z}^t"
        opening = f"Gather the tail in its generating function $F({z}) = {total}$."
        q, inverse, series = "Q", f"(I - {z}Q)^{{-1}}", f"The geometric series in ${z}Q$ gives"
    else:
        integral = rf"\int_0^\infty e^{{-{z}t}} \Pr(T > t)\, dt"
        opening = f"Take the Laplace transform of the tail, $F({z}) = {integral}$."
        q, inverse, series = "S", f"({z}I - S)^{{-1}}", "Integrating $e^{St}$ gives"
    if one_walk:
        return say(rf"{opening} {series} $F({z}) = \mathbf a {inverse} \mathbf 1$, or")
    return say(
        f"{opening} A term with the matrix ${q}$ brings ${inverse}$, whose entries are rational "
        "functions. Together they give"
    )


def _rules(field: Field, found: Sequence[Fraction], z: str, in_steps: bool) -> Iterator[str]:
    """How each kind of fraction that occurs is turned back."""
    poles = [one.factor for one in found if one.factor.degree()]
    if in_steps:
        simple, term, repeated = f"c/(1 - r{z})", r"c\, r^t", r"c \binom{t+k-1}{k-1} r^t"
        residue, root = r"-r\, N(1/r)/P'(1/r)", "1/r"
        if poles:
            yield f"A fraction ${simple}$ is the geometric series with the coefficients ${term}$."
    else:
        simple, term, repeated = f"c/({z} - r)", r"c\, e^{rt}", r"c\, t^{k-1} e^{rt}/(k-1)!"
        residue, root = "N(r)/P'(r)", "r"
        yield f"A fraction ${simple}$ is the transform of ${term}$."
    if any(one.power > 1 for one in found):
        yield f"For a repeated root, ${simple}^k$ gives ${repeated}$."
    if any(one.factor.degree() > 1 for one in found):
        yield (
            f"A fraction $N/P$ of higher degree splits into one such for each root ${root}$ of "
            f"$P$, with $c = {residue}$ if the root is simple."
        )
    if not field.symbols and any(f.degree() == 2 and f[1] ** 2 < 4 * f[0] * f[2] for f in poles):
        yield "Two complex conjugate terms add up to a cosine and a sine."
    if len(poles) < len(found):
        yield rf"A power ${z}^k$ gives $\delta_{{t,k}}$, which is 1 at $t = k$ and else 0."
    bottom = math.prod({str(f): f for f in poles}.values(), start=field.poly([1]))
    period = math.gcd(*(i for i, c in enumerate(bottom.coeffs()) if c))
    if in_steps and period > 1:
        pairs = "pairs $r$ and $-r$" if period == 2 else f"rings of {period}, evenly spaced"
        yield (
            f"The denominator is a polynomial in ${z}^{{{period}}}$, as it is for a walk of period "
            f"{period}, so the roots come in {pairs}."
        )


def _typeset(
    field: Field, top: Poly, factors: Sequence[tuple[Poly, int]], z: sympy.Symbol, rising: bool
) -> tuple[sympy.Expr, str]:
    """The sign of a fraction, and the rest. A lone linear factor is left to show its root."""

    def polynomial(poly: Poly) -> str:
        powers = [[Piece(term) for term in sympy.Add.make_args(field.to_sympy(poly[0]))]]
        powers += [
            [Piece(field.to_sympy(poly[k]), z, sympy.Integer(k))]
            for k in range(1, poly.degree() + 1)
        ]
        terms = (piece for some in (powers if rising else powers[::-1]) for piece in some)
        return Printer().formula([piece for piece in terms if piece.coefficient])

    def product(constant: sympy.Expr, polys: Sequence[tuple[Poly, int]]) -> str:
        if constant == 1 and len(polys) == 1 and polys[0][1] == 1:
            return polynomial(polys[0][0])
        if not polys:
            return latex(constant)
        parts = []
        for poly, power in polys:
            is_sum = sum(map(bool, poly.coeffs())) > 1
            base = rf"\left({polynomial(poly)}\right)" if is_sum else polynomial(poly)
            parts.append(f"{base}^{{{power}}}" if power > 1 else base)
        return Printer().product([constant], " ".join(parts))

    below = []
    for factor, power in factors:
        if factor.degree() > 1 or (factor.degree() and len(factors) > 1):
            content, factor = primitive(factor)
            top = top / content**power
        below += [(factor, power)] if factor.degree() else []
    content, whole = primitive(top)
    if field.has_minus(next(filter(None, whole.coeffs()[:: 1 if rising else -1]))):
        content, whole = -content, -whole
    sign = -1 if field.has_minus(content) else 1
    over, under = sympy.fraction(field.to_sympy(content * sign))
    numerator = product(over, [(whole, 1)] if whole.degree() else [])
    denominator = product(under, below)
    body = numerator if denominator == "1" else rf"\frac{{{numerator}}}{{{denominator}}}"
    return sympy.Integer(sign), body
