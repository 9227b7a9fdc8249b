"""Matrix Market. SciPy goes through floats, and reads 0,5 as 0 and 1/3 as 1 without a word."""

from __future__ import annotations

from collections.abc import Iterator

from symwalk.readers.network import Edge, Network, count, fault
from symwalk.readers.options import Options


def network(text: str, options: Options) -> Network:
    options.choose(1)
    lines = [(n, words) for n, line in enumerate(text.split("\n"), 1) if (words := line.split())]
    banner = [word.lower() for _, words in lines[:1] for word in words]
    data = [(n, words) for n, words in lines if not words[0].startswith("%")]
    kinds = [
        ("coordinate", "array"),
        ("real", "double", "integer", "pattern"),
        ("general", "symmetric"),
    ]
    if (
        len(banner) != 5
        or not data
        or any(w not in k for w, k in zip(banner[2:], kinds, strict=True))
    ):
        raise fault(1, "only real, integer or pattern matrices, general or symmetric, are walks.")
    _, _, layout, field, symmetry = banner
    (line, size), *body = data
    numbers = [count(word, line) for word in size]
    if len(numbers) != 2 + (layout == "coordinate") or numbers[0] != numbers[1]:
        raise fault(line, f"the size is {' '.join(size)}, and a walk needs a square matrix.")
    n, symmetric = numbers[0], symmetry == "symmetric"
    found = Network(directed=False)
    found.declare_numbered(n)
    expected = numbers[2] if layout == "coordinate" else n * (n + 1) // 2 if symmetric else n * n
    if len(body) != expected:
        raise fault(
            line, f"{expected} entries are declared, but {len(body)} follow. Fetch it again."
        )
    places = _places(n, symmetric)
    for line, words in body:
        cells = [*next(places), *words] if layout == "array" else words
        if len(cells) != 2 + (field != "pattern"):
            raise fault(line, f"this is no entry of a {layout} {field} matrix. Correct it.")
        u, v = (str(count(cell, line)) for cell in cells[:2])
        if [*cells, "1"][2].strip("0."):
            found.edges.append(Edge(u, v, {"weight": [*cells, "1"][2]}, line))
    if symmetric and options.directed:
        found.edges += [Edge(v, u, data, line) for u, v, data, line, _ in found.edges if u != v]
    found.require_declared()
    if not symmetric:
        found.make_matrix()
    return found


def _places(n: int, symmetric: bool) -> Iterator[tuple[str, str]]:
    """A dense matrix is stored by columns; a symmetric one from the diagonal down."""
    return ((str(u), str(v)) for v in range(1, n + 1) for u in range(v if symmetric else 1, n + 1))
