"""Node labels that arrive as text."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


def as_labels(texts: Iterable[str]) -> dict[str, Hashable]:
    """Each text's label: an int if all are plain integers, so that 007 and 7 stay apart."""
    distinct = dict.fromkeys(texts)
    whole = all(map(_INTEGER.fullmatch, distinct))
    return {text: int(text) if whole else text for text in distinct}


def squeezed(name: str) -> str:
    """A name without case, spaces or signs."""
    return re.sub(r"[\W_]", "", name).casefold()
