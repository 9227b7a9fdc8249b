"""A worked derivation in continuous time: from the generator, by the Laplace transform."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice

import sympy

from symwalk.algebra.root_sum import unused_symbol
from symwalk.chain import generator_rows
from symwalk.derivations.blocks import Block, Heading, say
from symwalk.derivations.derivation import Derivation
from symwalk.derivations.discrete import Findings, moment_values
from symwalk.derivations.passages import (
    LARGEST_MATRIX,
    LONGEST_SHOWN,
    listing,
    matrix,
    opening,
    proviso,
)
from symwalk.notation.equations import Equation
from symwalk.notation.exponentials import exponential_pieces
from symwalk.notation.latex import LEFT_SIDES, latex
from symwalk.notation.pieces import summary
from symwalk.notation.text import text
from symwalk.pictures.layout import short_label
from symwalk.question import Time
from symwalk.questions.given import Given
from symwalk.questions.hitting import Hitting
from symwalk.questions.total import Total

_HIGHEST_TRANSFORM = 12  # order


def continuous_derivation(
    found: Findings, transform: Callable[[sympy.Symbol], sympy.Expr]
) -> Derivation:
    return Derivation(
        [
            *opening(found.question),
            *_generator(found.question),
            *_killed(found.question),
            *_inversion(found, transform),
            *_moments(found),
            *_verdict(found),
        ]
    )


def _generator(question: Time) -> Iterator[Block]:
    chain = question.chain
    yield Heading("The generator")
    if isinstance(question, Total):
        yield say(
            "Let the clock run at the rate of the reward. That divides the rates out of each node "
            "by its reward, and the nodes that earn nothing take no time."
        )
    entry = (
        r"Off the diagonal, $G_{uv}$ is the rate of jumps from $u$ to $v$. Each row sums to 0, so "
        r"the walker waits at $u$ for an exponential time with the rate $-G_{uu}$."
    )
    if len(chain) > LARGEST_MATRIX:
        yield say(f"{entry} It has {len(chain):,} rows, too many to print.")
    else:
        yield say(f"{entry} In the order @,", listing(map(short_label, chain.nodes)))
        yield matrix("G", chain, generator_rows(chain.rows, chain.clock))


def _killed(question: Time) -> Iterator[Block]:
    yield Heading("The killed chain")
    if isinstance(question, Given):
        yield say("Turn every other way to end into a trap. The condition has the chance")
        yield Equation("h", question.chain.field.to_sympy(question.finite))
        yield say("If the time then has the tail $u(t)$, that of $T$ is $(u(t) - 1 + h)/h$.")
        question = question.inner
    bundles = list(islice(question.bundles(), 2))
    if not any(map(len, bundles)):
        yield say("Here the walker stops at once.")
    elif len(bundles) > 1 or bundles[0].sets:
        yield say(
            r"By inclusion and exclusion, or by mixing the starts, $\Pr(T > t)$ is a weighted sum "
            r"of terms $a\, e^{St} b$. Each $S$ holds the rates among the states where the walker "
            "may stay, and by Kolmogorov's equation the term is its chance to do so."
        )
    else:
        [bundle] = bundles
        yield say(
            "Let $S$ hold the rates among the states where the walker has not yet stopped, and the "
            "row $a$ be the law of the start. The chances $x(t)$ to stand at those states solve "
            r"Kolmogorov's equation $x' = xS$. So $\Pr(T > t) = a\, e^{St} \mathbf 1$."
        )
        if len(bundle) <= LARGEST_MATRIX:
            if isinstance(question, Hitting):
                labels = (short_label(question.chain.nodes[u]) for [u] in bundle.members)
                yield say("In the order @,", listing(labels))
            yield matrix("S", question.chain, generator_rows(bundle.rows, question.clock))


def _inversion(found: Findings, transform: Callable[[sympy.Symbol], sympy.Expr]) -> Iterator[Block]:
    s = unused_symbol("szw", found.question.chain.field.symbols)
    yield Heading("The formula")
    words = rf"The Laplace transform of $e^{{St}}$ is $({latex(s)}I - S)^{{-1}}$"
    if found.sequence.order <= _HIGHEST_TRANSFORM and len(text(f := transform(s))) <= LONGEST_SHOWN:
        yield say(f"{words}, which gives")
        yield Equation(rf"\operatorname{{E}}[e^{{-{latex(s)}T}}]", f)
    else:
        yield say(f"{words}, a matrix of rational functions.")
    poles = (
        "In partial fractions, each pole $r$ is an eigenvalue of $S$ and brings a term $e^{rt}$, "
        "times a power of $t$ if it is repeated."
    )
    if short := summary(found.sequence):
        yield say(f"{poles} The formula is @. It is too long to print here.", short)
        return
    yield say(rf"{poles} For every $t \ge 0$,")
    yield Equation(LEFT_SIDES[found.kind].format("t"), exponential_pieces(found.sequence))
    yield from proviso(found.conditions)


def _moments(found: Findings) -> Iterator[Block]:
    how = (
        r"Integrating the tail turns $e^{St}$ into $-S^{-1}$. So the mean times $m$ from each "
        r"state solve $-S m = \mathbf 1$, and the second moments solve $-S m_2 = 2m$."
    )
    return moment_values(found.moments, how)


def _verdict(found: Findings) -> Iterator[Block]:
    yield Heading("The check")
    yield say(
        "The formula's derivatives at 0 were compared, in exact arithmetic, with powers of a "
        "generator that is built from the definition of $T$ alone. Both satisfy linear "
        "recurrences, so finitely many settle them all."
    )
    yield say("The formula is @.", str(found.verdict))
