"""Patterns as inline SVG, which needs no plotting library."""

from html import escape

from nx_motifs.base.words import legible
from nx_motifs.plot.geometry import EXTENT, figure_of
from nx_motifs.plot.paints import Key
from nx_motifs.plot.sketch import Sketch


def _point(z: complex) -> str:
    return f"{z.real:.2f},{-z.imag:.2f}"


def pattern_svg(pattern: Sketch, size: int, key: Key | None = None) -> str:
    """Return a square drawing, `size` pixels wide."""
    figure = figure_of(pattern, key or Key([pattern]))
    width = figure.radius * 0.42
    shapes = [
        *(
            f'<path d="M{_point(a)} {_point(b)}" stroke="{paint}" stroke-width="{width:.3f}"/>'
            for a, b, paint in figure.lines
        ),
        *(
            f'<polygon points="{" ".join(map(_point, corners))}" fill="{paint}"/>'
            for corners, paint in figure.heads
        ),
        *(
            f'<circle cx="{z.real:.2f}" cy="{-z.imag:.2f}" r="{figure.radius:.3f}" fill="{paint}"/>'
            for z, paint in figure.nodes
        ),
    ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size}" height="{size}" role="img" '
        f'viewBox="{-EXTENT} {-EXTENT} {2 * EXTENT} {2 * EXTENT}" '
        'style="vertical-align:middle;flex:none;background:#fff;border-radius:4px">'
        f"<title>{escape(legible(pattern.name))}</title>{''.join(shapes)}</svg>"
    )
