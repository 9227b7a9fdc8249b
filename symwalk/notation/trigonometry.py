"""Short trigonometric coefficients for eigenvalues that are cosines.

On a path or a cycle, the coefficient of r^t, for r = cos(theta), is a long polynomial in r, yet it
equals something as short as  sin(theta) sin(3 theta) / (1 - r).  This module finds such forms:

    (one or two multiples of cos(j theta), or of sin(theta) sin(j theta)) / ((1 - r)^poles r^delay)

Each is an exact identity modulo the minimal polynomial of r.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import sympy

from symwalk.algebra.field import Poly, Scalar
from symwalk.algebra.roots import THETA, Cosines

Combination = tuple[tuple[int, Scalar], ...]


class Shape(NamedTuple):
    """One such form. `terms` pairs each j with its factor, in the scale of `Cosines.multiples`."""

    family: Cosines
    sines: bool
    poles: int
    delay: int
    terms: Combination

    @property
    def cost(self) -> tuple[int, ...]:
        """Smaller is easier to read."""
        length = sum(len(str(c).lstrip("-")) for _, c in self.terms)
        clumsy = self.delay + self.poles + (self.sines != bool(self.poles))
        return len(self.terms), length + 2 * clumsy, max(j for j, _ in self.terms)

    def fits(self, f: Poly, c: Poly) -> bool:
        """Whether the form equals c(r) at the roots r of f."""
        basis = self.family.multiples(max(j for j, _ in self.terms) + 1, self.sines, f)
        denominator = _denominator(self.family, self.poles, self.delay) % f
        return bool(denominator) and c * denominator % f == sum(basis[j] * a for j, a in self.terms)

    def expr(self) -> sympy.Expr:
        """The form in `THETA`, but for the r^-delay, which belongs in the exponent."""
        family = self.family
        wave = sympy.sin if self.sines else sympy.cos
        scaled = []
        for j, a in self.terms:
            pairs, odd = divmod(j + self.sines, 2)
            factor = family.field.to_sympy(a * family.square**pairs) * family.s**odd
            scaled.append(factor * wave(j * THETA))
        waves, gap = sympy.factor_terms(sympy.Add(*scaled)), 1 - family.root
        size, rest = gap.as_coeff_Add()
        if self.poles and rest == -size * sympy.cos(THETA):  # Half angles are shorter.
            cot, below = sympy.cot(THETA / 2), 2 * sympy.sin(THETA / 2) ** 2
            outside, wave = waves.as_independent(THETA)
            if self.poles == 2 and self.sines and wave == sympy.sin(THETA):
                return outside * cot**2 / size**2
            if self.sines:
                return waves * cot / below ** (self.poles - 1) / size**self.poles
            return waves / (size * below) ** self.poles
        return waves * sympy.sin(THETA) ** int(self.sines) / sympy.factor_terms(gap) ** self.poles


def shapes(family: Cosines, f: Poly, c: Poly) -> Iterator[Shape]:
    """The short forms of c(r), where r is a root of f."""
    for sines in (False, True):
        basis = family.multiples(math.lcm(2, family.order) // 2 + 1, sines, f)
        for poles, delay in product(range(3), range(2)):
            target = c * _denominator(family, poles, delay) % f
            for terms in _short_combinations(target, basis):
                yield Shape(family, sines, poles, delay, terms)


def _denominator(family: Cosines, poles: int, delay: int) -> Poly:
    return (family.field.poly([1, -1]) ** poles).left_shift(delay)


def _short_combinations(target: Poly, basis: Sequence[Poly]) -> Iterator[Combination]:
    """The ways to write `target` with one or two of `basis`.

    Two polynomials span `target` just when they are proportional modulo it.
    """
    top = target.degree()
    seen: dict[str, list[tuple[int, Scalar, Scalar, Poly]]] = {}
    for j, poly in enumerate(basis):
        along = poly[top] / target[top]
        rest = poly - target * along
        if not rest:
            if along:
                yield ((j, 1 / along),)
            continue
        across = rest.leading_coefficient()
        others = seen.setdefault(str(rest(3) / across), [])  # One value tells most of them apart.
        for i, other_along, other_across, other_rest in others:
            determinant = other_along * across - along * other_across
            if determinant and rest * other_across == other_rest * across:
                yield (i, across / determinant), (j, -other_across / determinant)
        others.append((j, along, across, rest))
