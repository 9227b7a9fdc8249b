"""A diagram as TikZ and as SVG."""

from __future__ import annotations

from html import escape

from symwalk.render.diagram import COLOURS, Diagram
from symwalk.render.escaping import for_latex
from symwalk.render.latex import latex
from symwalk.render.text import text

_POINTS = 28.45  # in a centimetre
_PIXELS = 42


def tikz(diagram: Diagram, width: float) -> str:
    """A tikzpicture no wider than `width` points."""
    low, high = diagram.corners
    scale = min(1, 0.97 * width / _POINTS / (high - low).real)
    size = r"\small" if diagram.inside and diagram.radius > 0.28 else r"\scriptsize"

    def at(point: complex) -> str:
        return f"({point.real:.2f},{point.imag:.2f})"

    lines = [rf"\begin{{tikzpicture}}[scale={scale:.3f}, transform shape, >=stealth, font={size}]"]
    lines += (rf"\definecolor{{{role}}}{{HTML}}{{{code}}}" for role, code in COLOURS.items())
    lines.append(rf"\useasboundingbox {at(low)} rectangle {at(high)};")
    for (a, b, c, d), _, _ in diagram.links:
        curve = f"{at(a)} .. controls {at(b)} and {at(c)} .. {at(d)}"
        lines.append(rf"\draw[line{', ->' * diagram.arrows}] {curve};")
    for _, middle, chance in diagram.links:
        if chance is not None:
            shown = text(chance) if chance.is_Rational else latex(chance)
            style = r"fill=white, inner sep=1pt, font=\scriptsize"
            lines.append(rf"\node[{style}] at {at(middle)} {{${shown}$}};")
    for place, label, role in diagram.nodes:
        lines.append(rf"\draw[line, fill={role}] {at(place)} circle ({diagram.radius:.2f});")
        style = (
            "" if diagram.inside else f"[below={diagram.radius:.2f}cm, fill=white, inner sep=1pt]"
        )
        lines.append(rf"\node{style} at {at(place)} {{{for_latex(label)}}};")
    return "\n".join([*lines, r"\end{tikzpicture}"])


def svg(diagram: Diagram) -> str:
    """A picture for a notebook, which needs no plotting library."""
    low, high = diagram.corners
    width, height = (high - low).real * _PIXELS, (high - low).imag * _PIXELS

    def at(point: complex) -> tuple[str, str]:
        return f"{(point - low).real * _PIXELS:.0f}", f"{(high - point).imag * _PIXELS:.0f}"

    def caption(point: complex, words: str, size: int, halo: bool) -> str:
        x, y = at(point)
        edge = ' stroke="white" stroke-width="5" paint-order="stroke"' * halo
        clean = "".join(filter(str.isprintable, words))
        return f'<text x="{x}" y="{y}" dy=".35em" font-size="{size}"{edge}>{escape(clean)}</text>'

    line = f"#{COLOURS['line']}"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        'font-family="sans-serif" text-anchor="middle" style="background:white">'
        '<marker id="a" refX="8" refY="3" markerWidth="8" markerHeight="6" orient="auto">'
        f'<path d="M0 0L8 3L0 6z" fill="{line}"/></marker>'
        f'<g fill="none" stroke="{line}"' + ' marker-end="url(#a)"' * diagram.arrows + ">"
    ]
    for points, _, _ in diagram.links:
        first, *rest = (" ".join(at(point)) for point in points)
        parts.append(f'<path d="M{first}C{" ".join(rest)}"/>')
    parts.append("</g>")
    parts += (caption(m, text(p), 11, True) for _, m, p in diagram.links if p is not None)
    for place, label, role in diagram.nodes:
        (x, y), r = at(place), diagram.radius * _PIXELS
        parts.append(
            f'<circle cx="{x}" cy="{y}" r="{r:.0f}" fill="#{COLOURS[role]}" stroke="{line}"/>'
        )
        below = place if diagram.inside else place - 1j * (diagram.radius + 0.2)
        parts.append(caption(below, label, 13 if r > 12 else 10, not diagram.inside))
    return "".join([*parts, "</svg>"])
