"""The work and the memory of one job, counted before each part of it is done.

A unit of work is about a nanosecond. FLINT aborts the process when memory runs out, so what it is
to hold is counted too: 32 words of 64 bits count as one of the limit `matrix_entries`.
"""

from __future__ import annotations

from dataclasses import dataclass

from symwalk.algebra.field import Field
from symwalk.limits import require

WORDS_PER_ENTRY = 32


@dataclass
class Budget:
    """`job` names the work in a refusal, and `alternative` is the way out that it offers."""

    field: Field
    job: str
    alternative: str = ""
    spent: float = 0

    def foresee(self, work: float) -> None:
        """Refuse the job unless there is so much work left."""
        require("exact_work", self.spent + work, self.job, self.alternative)

    def spend(self, work: float) -> None:
        """Count work that is about to be done."""
        self.foresee(work)
        self.spent += work

    def hold(self, words: float, entries: float = 0) -> None:
        """Refuse the job unless so many words, in a dense table of `entries`, may be held."""
        need = max(entries, words / WORDS_PER_ENTRY)
        require("matrix_entries", need, self.job, self.alternative)
