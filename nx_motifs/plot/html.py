"""Tables in HTML, with each pattern drawn. All text is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from nx_motifs.base.words import legible
from nx_motifs.plot.paints import Key
from nx_motifs.plot.sketch import Sketch
from nx_motifs.plot.svg import pattern_svg
from nx_motifs.plot.text import Bound, show_number


class Markup(str):
    """HTML that we made ourselves."""


def text(value: Any) -> str:
    """Escape a value, and keep a notebook from taking dollars for mathematics."""
    return escape(legible(show_number(value))).replace("$", "<span>$</span>")


def _is_text(value: Any) -> bool:
    return isinstance(value, Sketch | str) and not isinstance(value, Bound)


def _pattern(pattern: Sketch, key: Key, in_header: bool) -> str:
    picture = pattern_svg(pattern, 30 + 4 * min(pattern.k, 9), key)
    if in_header:
        return f"{picture}<br>{text(pattern.name)}"
    lines = [pattern.description, pattern.name]
    if pattern.labels:  # A query's conditions each get a line, under its name.
        lines = [pattern.name, *pattern.description.split("; ")]
    words = "<br>".join(map(text, dict.fromkeys(lines)))
    style = "display:flex;align-items:center;gap:.6em;line-height:1.25"
    return f'<div style="{style}">{picture}<span>{words}</span></div>'


def _cell(tag: str, value: Any, key: Key, is_text: bool, label: Any = None) -> str:
    if isinstance(value, Sketch):
        content = _pattern(value, key, tag == "th")
    else:
        content = value if isinstance(value, Markup) else text(value)
    labelled = "" if label is None else f' data-label="{escape(str(label))}"'
    style = f"text-align:{'left' if is_text else 'right'};white-space:nowrap"
    return f'<{tag}{labelled} style="{style}">{content}</{tag}>'


def table_html(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
    """Return a table, with a legend above it if its patterns have colours."""
    rows = list(rows)
    key = Key(value for row in [header, *rows] for value in row if isinstance(value, Sketch))
    marks = {"node": "&#9679;", "edge": "&#9473;&#9473;"}
    legend = " &emsp;".join(
        f'<span style="color:{paint}">{marks[part]}</span>&nbsp;{text(key.label(part, name))}'
        for (part, name), paint in key.paints.items()
    )
    are_text = list(map(_is_text, rows[0])) if rows else [False] * len(header)
    heads = [_cell("th", name, key, left) for name, left in zip(header, are_text, strict=True)]

    def row_html(row: Sequence[Any]) -> str:
        named = zip(row, header, strict=True)
        return "".join(_cell("td", value, key, _is_text(value), name) for value, name in named)

    body = "\n".join(f"<tr>{row_html(row)}</tr>" for row in rows)
    table = f"<table><thead><tr>{''.join(heads)}</tr></thead><tbody>{body}</tbody></table>"
    return f"<p>{legend}</p>{table}" if legend else table


def preview_html(
    title: str, header: list[Any], rows: list[list[Any]], count: int, notes: list[str]
) -> str:
    """Return a result as a notebook shows it."""
    more = f"<p>... and {count - len(rows):,} more</p>" if count > len(rows) else ""
    below = "".join(f"<p>{text(note)}</p>" for note in notes)
    return f"<div><p><b>{text(title)}</b></p>{table_html(header, rows)}{more}{below}</div>"
