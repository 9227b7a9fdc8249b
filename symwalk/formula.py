"""What every formula can be written as."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

import sympy

from symwalk.errors import ArgumentError
from symwalk.render import code
from symwalk.render.document import Block
from symwalk.render.equations import Equation
from symwalk.render.latex import LEFT_SIDES, Printer, latex
from symwalk.render.markup import as_latex
from symwalk.render.passages import proviso
from symwalk.render.pieces import Piece
from symwalk.render.widths import ems


class Formula(ABC):
    """A formula in t, for a "cdf", "pmf", "ccdf" or "transition"."""

    _kind: str

    @property
    @abstractmethod
    def expr(self) -> sympy.Expr:
        """The formula as a SymPy expression in `symwalk.t`."""

    @property
    def conditions(self) -> tuple[sympy.Basic, ...]:
        """The inequations that its symbols must meet."""
        return ()

    @property
    @abstractmethod
    def _written(self) -> sympy.Expr | Sequence[Piece]:
        """The formula in the order in which it is shown."""

    @abstractmethod
    def _opening(self) -> Iterable[Block]:
        """What a document says before the formula."""

    def latex(
        self,
        *,
        lhs: str | None = None,
        variable: str | sympy.Symbol = "t",
        width: str | float | None = None,
        standalone: bool = False,
    ) -> str:
        """The whole formula in LaTeX; by default bare, and on one line.

        Args:
            lhs: LaTeX for a left side, such as ``"d_{14}^t"``.
            variable: what to call t, such as ``"n"`` or ``"tau"``.
            width: ``"page"``, ``"column"`` or a number of points. The result is then an ``align*``
                environment with lines that fit, and long polynomials are named and listed below.
            standalone: a document for pdflatex, with the graph in TikZ.
        """
        name = self._variable(variable)
        if width is None and not standalone:
            printer, written = Printer(name), self._written
            bare = isinstance(written, sympy.Basic)
            return f"{lhs} = " * bool(lhs) + (printer.doprint if bare else printer.formula)(written)
        equation = self._equation(lhs, name)
        blocks = [*(self._opening() if standalone else ()), equation, *proviso(self.conditions)]
        return as_latex(blocks, width, standalone, name)

    def mathematica(self) -> str:
        """The whole formula as Mathematica input."""
        return code.mathematica(
            self._written, sympy.Tuple(self.expr, *self.conditions).free_symbols, self.conditions
        )

    def _equation(self, lhs: str | None, variable: str) -> Equation:
        return Equation(_checked(lhs) or LEFT_SIDES[self._kind].format(variable), self._written)

    def _variable(self, variable: str | sympy.Symbol) -> str:
        name = str(variable).removeprefix("\\")
        if not re.fullmatch("[A-Za-z]+(_?[0-9A-Za-z])?", name):
            raise ArgumentError(f"variable must be a name such as n or tau, not {variable!r}.")
        if name != "t" and name in {symbol.name for symbol in self.expr.atoms(sympy.Symbol)}:
            raise ArgumentError(
                f"The formula already has a symbol {name}. Choose another variable."
            )
        return latex(sympy.Symbol(name))

    def _sympy_(self) -> sympy.Expr:
        return self.expr


def _checked(lhs: str | None) -> str | None:
    try:
        ems(lhs or "")
    except (IndexError, TypeError):
        raise ArgumentError(f"lhs must be whole LaTeX, such as d_{{14}}^t, not {lhs!r}.") from None
    return lhs
