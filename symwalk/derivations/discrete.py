"""A worked derivation in steps, written from the computation itself."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import sympy

from symwalk.algebra.field import Field, Poly, primitive
from symwalk.algebra.recurrent import Recurrent
from symwalk.algebra.root_sum import root_symbol
from symwalk.algebra.roots import Circle, Cosines, at_roots
from symwalk.chain import Chain, dense
from symwalk.derivations.blocks import Block, Heading, Math, Table, say
from symwalk.derivations.derivation import Derivation
from symwalk.derivations.passages import (
    LARGEST_MATRIX,
    LONGEST_SHOWN,
    listing,
    matrix,
    opening,
    proviso,
)
from symwalk.derivations.reductions import method
from symwalk.exact.work import matrix_cost
from symwalk.notation.equations import Equation
from symwalk.notation.latex import LEFT_SIDES, decimal_latex, latex
from symwalk.notation.pieces import pieces, summary
from symwalk.notation.text import decimal, over_one_denominator, text
from symwalk.notation.widths import ems
from symwalk.pictures.layout import short_label
from symwalk.question import Time
from symwalk.verify.verdict import Verdict

_BY_SOLVES = r"These need no eigenvalues: summing the tail turns each $Q^t$ into $(I - Q)^{-1}$."
_MOST_FACTORS = 12
_HIGHEST_LISTED = 10  # degree
_LONGEST_CELL = 11  # ems
_LONGEST_FORMULA = 40_000
_CHEAP = 3e6  # The work of a characteristic polynomial that is found only to be shown


@dataclass(frozen=True)
class Findings:
    """What was computed of a time. `table` has the columns t, pmf and cdf."""

    question: Time
    kind: str
    sequence: Recurrent
    conditions: Sequence[sympy.Basic]
    table: Mapping[str, Sequence[Any]]
    moments: Mapping[str, sympy.Expr]
    verdict: Verdict


def derivation(found: Findings) -> Derivation:
    question = found.question
    return Derivation(
        [
            *opening(question),
            *(() if question.parts else _transition_matrix(question.chain)),
            *method(question),
            *_eigenvalues(question, found.sequence),
            *_formula(found),
            *_values(found.table),
            *moment_values(found.moments, _BY_SOLVES),
            *_verdict(found.verdict),
        ]
    )


def _transition_matrix(chain: Chain) -> Iterator[Block]:
    entry = "The entry $M_{uv}$ of the transition matrix is the chance to step from $u$ to $v$."
    if len(chain) > LARGEST_MATRIX:
        yield say(f"{entry} It has {len(chain):,} rows, too many to print.")
    else:
        yield say(f"{entry} In the order @,", listing(map(short_label, chain.nodes)))
        yield matrix("M", chain, chain.rows)


def _eigenvalues(question: Time, sequence: Recurrent) -> Iterator[Block]:
    field, bundles = question.chain.field, list(islice(question.bundles(), 2))
    x = root_symbol(field.symbols)
    if not bundles:
        return
    yield Heading("Eigenvalues")
    present = [mode.f for mode in sequence.modes if mode.f(1)]
    absent: list[Poly] = []
    if len(bundles) == 1 and not bundles[0].sets and matrix_cost(field, bundles[0]) < _CHEAP:
        rows = bundles[0].rows
        factors = field.factor(field.charpoly([dense(row, len(rows)) for row in rows]))
        absent = [f for f, _ in factors if f(0) and f(1) and f not in present]
        yield from _characteristic(field, factors, x)
    owner = "the matrices of these terms" if any(bundle.sets for bundle in bundles) else "$Q$"
    yield say(
        f"The tail is a sum of powers ${latex(x)}^t$ of the eigenvalues of {owner}. Their "
        "coefficients come from the partial fractions of its generating function."
    )
    every = sorted(present + absent, key=lambda f: f.degree())
    if len(every) > _MOST_FACTORS:
        count, degree = sum(f.degree() for f in every), every[-1].degree()
        kind = f"the roots of {len(every):,} irreducible polynomials of degree at most {degree}"
        kind = kind if degree > 1 else "all rational"
        yield say(f"Besides 0 and 1, there are {count:,} eigenvalues, {kind}.")
    elif any(f.degree() <= _HIGHEST_LISTED or Cosines.of(field, f) for f in every):
        table = [[*_roots(field, f, x), "yes" if f in present else "no: cancels"] for f in every]
        table.insert(0, ["factor", "roots", "in the formula"])
        yield Table([row if absent else row[:2] for row in table])
    if any(len(numerators) > 1 for _, numerators in sequence.modes):
        yield say("A repeated root brings a power of $t$.")
    if sequence.corrections:
        yield say(
            r"The eigenvalue 0 brings terms $\delta_{t,k}$, which are 1 at $t = k$ and else 0."
        )


def _characteristic(
    field: Field, factors: list[tuple[Poly, int]], x: sympy.Symbol
) -> Iterator[Block]:
    content = math.prod(primitive(f)[0] ** power for f, power in factors)
    powers = (_whole(field, f, x) ** power for f, power in factors)
    product = sympy.Mul(
        *(part for part in (field.to_sympy(content), *powers) if part != 1), evaluate=False
    )
    if len(text(product)) <= LONGEST_SHOWN:
        yield say("The characteristic polynomial of $Q$, in irreducible factors, is")
        yield Equation(rf"\det({latex(x)} I - Q)", product)
    else:
        degrees = Counter(f.degree() for f, power in factors for _ in range(power))
        counts = listing(f"{count} of degree {degree}" for degree, count in sorted(degrees.items()))
        yield say(f"The irreducible factors of the characteristic polynomial of $Q$ are {counts}.")


def _whole(field: Field, f: Poly, x: sympy.Symbol) -> sympy.Expr:
    """The multiple of f that has no denominators."""
    return sympy.Add(*(field.to_sympy(c) * x**i for i, c in enumerate(primitive(f)[1].coeffs())))


def _roots(field: Field, f: Poly, x: sympy.Symbol) -> list[str]:
    def fitting(formula: str, otherwise: str) -> str:
        return Math(formula) if ems(formula) <= 1.6 * _LONGEST_CELL else otherwise

    factor = fitting(latex(_whole(field, f, x)), f"of degree {f.degree()}")
    if f.degree() <= 2:
        roots = [root for [root] in at_roots(field, f, [field.poly([0, 1])]) or ()]
        return [
            factor,
            fitting(r",\ ".join(latex(over_one_denominator(r)) for r in roots), "see below"),
        ]
    if Cosines.of(field, f):
        return [factor, f"{f.degree()} cosines"]
    return [factor, f"{f.degree()} {'roots on a circle' if Circle.of(field, f) else 'roots'}"]


def _formula(found: Findings) -> Iterator[Block]:
    yield Heading("The formula")
    size = sum(
        len(str(poly)) for f, numerators in found.sequence.modes for poly in (f, *numerators)
    )
    if (short := summary(found.sequence)) or size > _LONGEST_FORMULA:
        yield say("The formula is @. It is too long to print here.", short or "a sum over roots")
        return
    yield say(r"For every whole number $t \ge 0$,")
    yield Equation(LEFT_SIDES[found.kind].format("t"), pieces(found.sequence))
    yield from proviso(found.conditions)


def _values(table: Mapping[str, Sequence[Any]]) -> Iterator[Block]:
    def cell(value: sympy.Expr) -> str:
        exact = text(value) if value.is_Rational else latex(value)
        if ems(exact) <= _LONGEST_CELL * (1 if value.is_Rational else 1.6):
            return Math(exact)
        return Math(rf"\approx {decimal_latex(value, 6)}") if value.is_number else "..."

    numbers = all(value.is_number for value in table["cdf"])
    rows: list[list[str]] = [[Math("t"), Math(r"\Pr(T = t)"), Math(r"\Pr(T \le t)")]]
    rows[0] += ["in decimals"] if numbers else []
    for t, pmf, cdf in zip(table["t"], table["pmf"], table["cdf"], strict=True):
        rows.append([str(t), cell(pmf), cell(cdf)])
        rows[-1] += [Math(decimal_latex(cdf, 4))] if numbers else []
    yield Heading("First values")
    yield Table([row for row in rows if row[1:3] != ["...", "..."]])


def moment_values(moments: Mapping[str, sympy.Expr], how: str) -> Iterator[Block]:
    """The section on the mean and the variance. `how` says where they come from."""
    yield Heading("Mean and variance")
    if moments["mean"] is sympy.oo:
        yield say("The walk may never stop, so both are infinite. It stops with the chance")
        shown = {r"\Pr(T < \infty)": moments["probability"]}
    else:
        yield say(how)
        shown = {
            r"\operatorname{E}[T]": moments["mean"],
            r"\operatorname{Var}[T]": moments["variance"],
        }
    for name, value in shown.items():
        near = ""
        if value.is_Rational and not value.is_Integer:
            sign = "=" if sympy.Rational(decimal(value, 8)) == value else r"\approx"
            near = f"{sign} {decimal_latex(value, 8)}"
        if (length := len(text(value))) <= LONGEST_SHOWN:
            yield Equation(name, value, near)
        else:
            yield say(f"${name} {near}$ takes {length:,} characters to write exactly.")


def _verdict(verdict: Verdict) -> Iterator[Block]:
    yield Heading("The check")
    yield say(
        "The formula was compared, in exact arithmetic, with powers of a chain that is built from "
        "the definition of $T$ alone. Two sequences with linear recurrences of orders $r$ and $s$ "
        "are equal once their first $r + s$ terms are."
    )
    scope = "for all $t$" if verdict else rf"for $t \le {verdict.up_to}$"
    yield say(f"The formula is {verdict.status} {scope}: @.", verdict.reason)
