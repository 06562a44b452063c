"""Tables in HTML, and pages that stand alone: no script, no other file, no network.

All text is escaped here.
"""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from nx_motifs.base.words import legible
from nx_motifs.core.sketch import Key, Sketch, pattern_svg, verdict_paints
from nx_motifs.results.text import Bound, show_number

MOST_ROWS = 500
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 82rem;
       margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin-bottom: .3rem }
h2 { font-size: 1.2rem; margin: 2rem 0 .3rem }
p { max-width: 52rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: .8rem 0 }
th, td { padding: .25rem .5rem; border-bottom: 1px solid #e3e3e3 }
th { border-bottom: 2px solid #555; vertical-align: bottom }
.table { overflow-x: auto }
.bar { position: relative; width: 6rem; height: 1rem;
       background: linear-gradient(#bbb, #bbb) center / 1px 100% no-repeat }
.bar i { position: absolute; height: 100% }
.note { color: #555; font-size: .9rem }
.examples { font-size: .8rem; line-height: 1.3; margin: 0 }
.examples th, .examples td { padding: 0 .6rem 0 0; border: 0; text-align: left;
                             white-space: normal }
.examples th { font-weight: normal; color: #666; white-space: nowrap }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem 1rem }
dt { color: #555 }
dd { margin: 0 }
@media screen and (max-width: 78rem) {  /* Each row becomes a block, with its own labels. */
  .table > table, .table > table > tbody { display: block }
  .table > table > thead { display: none }
  .table > table > tbody > tr { display: flex; flex-wrap: wrap; align-items: flex-start;
                                border-bottom: 1px solid #ccc; padding: .4rem 0 }
  .table > table > tbody > tr > td { border: 0; padding: .1rem .6rem .1rem 0; min-width: 3rem;
                                     text-align: left !important; white-space: normal !important }
  .table > table > tbody > tr > td:first-child { flex: 0 1 23rem }
  .table > table > tbody > tr > td:empty { display: none }
  .table > table > tbody > tr > td:is([data-label=p], [data-label=q]) { min-width: 4.8rem }
  td[data-label]:not(:first-child, :empty)::before { content: attr(data-label); display: block;
                                                     font-size: .75rem; color: #666 }
}
"""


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


def paragraph(words: str, kind: str = "") -> Markup:
    """Return a paragraph of plain text, perhaps of the kind ``"note"``."""
    return Markup(f'<p class="{kind}">{text(words)}</p>')


def boxed(table: str) -> Markup:
    """Return a table that scrolls by itself in a wide window, and unfolds in a narrow one."""
    return Markup(f'<div class="table">{table}</div>')


def facts_list(facts: dict[str, str]) -> Markup:
    """Return labels with their values."""
    rows = (f"<dt>{text(label)}</dt><dd>{text(value)}</dd>" for label, value in facts.items())
    return Markup(f"<dl>{''.join(rows)}</dl>")


def examples_table(roles: Sequence[str], occurrences: list[list[str]]) -> Markup:
    """Return some occurrences under their roles, or nothing if there are none."""
    rows = [f"<tr>{''.join(f'<th>{text(role)}</th>' for role in roles)}</tr>"]
    rows += [f"<tr>{''.join(f'<td>{text(node)}</td>' for node in row)}</tr>" for row in occurrences]
    return Markup(f'<table class="examples">{"".join(rows)}</table>' if occurrences else "")


def lengths_table(bands: Sequence[Sequence[Any]]) -> Markup:
    """Return each band's limits, its edges and those expected; or nothing if there are none."""
    header = "from", "to", "edges in the network", "mean in random graphs"
    rows = [[low, high, edges, round(expected, 1)] for low, high, edges, expected in bands]
    note = (
        "No random graph has an edge outside these bands. The means are those of the graphs by "
        "which the fit was checked."
    )
    return Markup(boxed(table_html(header, rows)) + paragraph(note, "note") if rows else "")


def page(title: str, lead: str, sections: Mapping[str, Markup]) -> str:
    """Return a page of sections by their headings. An empty section is left out."""
    body = "\n".join(
        (f"<h2>{text(heading)}</h2>" if heading else "") + content
        for heading, content in sections.items()
        if content
    )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head><body>"
        f"<h1>{text(title)}</h1>{paragraph(lead)}\n{body}</body></html>\n"
    )


def _bar(length: float, paint: str) -> Markup:
    """Return a bar from the middle. An infinite one fades out at the edge."""
    if np.isinf(length):
        paint = f"linear-gradient(to {'right' if length > 0 else 'left'},{paint} 60%,transparent)"
        length = np.sign(length)
    length = np.nan_to_num(length)  # A pattern that no graph has is neither common nor rare.
    left = 50 + 50 * min(length, 0)
    width = max(50 * abs(length), 0.6)
    return Markup(
        f'<div class="bar"><i style="left:{left:.1f}%;width:{width:.1f}%;background:{paint}"></i>'
        "</div>"
    )


def verdict_tables(
    patterns: list[Sketch], rows: list[dict[str, Any]], folds: Any, examples: list[Markup]
) -> tuple[Markup, Markup]:
    """Return a table of the first rows, which have examples, and one of the others."""
    with np.errstate(divide="ignore"):
        logs = np.log(folds)
    lengths = 0.8 * logs / abs(logs[np.isfinite(logs)]).max(initial=1)
    paints = verdict_paints(patterns)
    names = ["count", "expected", "std", "fold", "p", "q", "z", "disjoint"]
    cells = [
        [pattern, row["verdict"], _bar(length, paints[row["verdict"]]), *map(row.get, names)]
        for pattern, row, length in zip(patterns, rows, lengths, strict=True)
    ]
    header = ["pattern", "verdict", "fold (log scale)", *names]
    motifs = [[row[0], *row[2:], some] for row, some in zip(cells, examples, strict=False)]
    tables = ([header[0], *header[2:], "examples"], motifs), (header, cells[len(motifs) :])
    first, second = (boxed(table_html(*table)) if table[1] else Markup() for table in tables)
    return first, second
