"""A worked derivation, as users hold it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from symwalk.derivations.blocks import Block
from symwalk.derivations.markup import as_latex, as_markdown


@dataclass(frozen=True, repr=False)
class Derivation:
    """A worked derivation. It displays in Jupyter, and exports as Markdown and LaTeX."""

    _blocks: Sequence[Block]

    def markdown(self) -> str:
        """Markdown, with mathematics between dollar signs and without the pictures.

        >>> sw.Walk(nx.path_graph(3)).return_time(0).explain().markdown().splitlines()[0]
        '## Return time to 0'
        """
        return as_markdown(self._blocks, pictures=False)

    def latex(self, *, standalone: bool = False, width: str | float | None = None) -> str:
        r"""LaTeX that needs amsmath and TikZ.

        Args:
            standalone: a whole document for pdflatex.
            width: ``"page"``, ``"column"`` or a number of points.

        Raises:
            ArgumentError: the width is too small.

        >>> print(sw.Walk(nx.path_graph(3)).return_time(0).explain().latex(width="column"))
        \section*{Return time to 0}
        ...
        """
        return as_latex(self._blocks, width, standalone)

    __repr__ = markdown

    def _repr_markdown_(self) -> str:
        return as_markdown(self._blocks, pictures=True)
