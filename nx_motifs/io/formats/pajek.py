"""Pajek's networks and projects, as its manual and real files have them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from nx_motifs.base.checks import option
from nx_motifs.io import limits
from nx_motifs.io.collector import Data
from nx_motifs.io.columns import is_number
from nx_motifs.io.formats.graph_files import GraphListing
from nx_motifs.io.sources import Choice, choose

# A quote ends a label only before a space, so labels may hold quotes. Times stand in brackets.
_WORD = re.compile(r""""(.*?)"(?=\s|$)|"([^"]*)"?|'([^']*)'(?=\s|$)|\[[\d\s,*-]*\]|(\S+)""")
_HEADING = re.compile(r"\*\s*([a-zA-Z]+)\s*(.*)")
_RELATION = re.compile(r':\s*(\d+)\s*"?([^"]*)')
_OTHER_OBJECTS = {"partition", "vector", "permutation", "cluster", "hierarchy"}
_LINKS = {"arcs", "edges", "arcslist", "edgeslist", "matrix"}


@dataclass
class _Section:
    line: int
    keyword: str
    argument: str
    body: list[tuple[int, str]] = field(default_factory=list)


def _words(line: str) -> list[str]:
    if not re.search("[\"'[]", line):
        return line.split()
    return [match[match.lastindex] for match in _WORD.finditer(line) if match.lastindex]


def _sections(text: str) -> Iterator[_Section]:
    section = _Section(0, "", "")
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if heading := _HEADING.fullmatch(line):
            yield section
            section = _Section(number, heading[1].lower(), heading[2])
        elif line and not line.startswith(("%", "/*", "#")):
            section.body.append((number, line))
    yield section


def _networks(text: str) -> list[tuple[str, list[_Section]]]:
    """Return each network's title and sections, of which the first has the vertices."""
    networks: list[tuple[str, list[_Section]]] = []
    owner = _Section(0, "", "")  # the heading that the next list of vertices belongs to
    for section in _sections(text):
        if section.keyword == "vertices":
            if owner.keyword not in _OTHER_OBJECTS:
                networks.append((owner.argument.strip('"') or str(len(networks) + 1), [section]))
            owner = _Section(0, "", "")
        elif section.keyword in _OTHER_OBJECTS or section.keyword == "network":
            owner = section
        elif networks and (section.body or section.keyword in _LINKS):
            networks[-1][1].append(section)
    return networks


def _pairs(words: list[str]) -> Data:
    return dict(zip(words[::2], words[1::2], strict=False))


class _Reader:
    """Reads one network's sections into a listing. The ids are the vertices' numbers."""

    def __init__(self, name: str, sections: list[_Section]) -> None:
        self._name = name
        self.listing = GraphListing()
        self._relations: dict[str, str] = {}
        self._numbers: list[int] = []
        self._first_mode = 0  # the number of vertices on the first side, if there are two
        vertices, *links = sections
        mentioned = sum(len(line) for section in sections for _, line in section.body)
        self._read_vertices(vertices, mentioned)
        self._by_label = {label: number for number, label in self.listing.labels.items()}
        for section in links:
            if (relation := _RELATION.match(section.argument)) and relation[2].strip():
                self._relations[relation[1]] = relation[2].strip()
        for section in links:
            self._read_links(section)
        self.listing.weigh_the_rest()

    def _error(self, line: int, problem: str) -> ValueError:
        return ValueError(
            f"{self._name}, line {line}: {problem}; mend it, or check {option('format')}"
        )

    def _number(self, line: int, word: str) -> float:
        if not is_number(word) or "," in word:
            raise self._error(line, f"{word!r} is not a number")
        return float(word.replace("\N{MINUS SIGN}", "-"))

    def _read_vertices(self, section: _Section, mentioned: int) -> None:
        counts = re.match(r"(\d{1,18})(?:\s+(\d{1,18}))?", section.argument)
        if not counts or int(counts[2] or 0) > int(counts[1]):
            raise self._error(section.line, "expected the number of vertices")
        count = int(counts[1])
        limits.check_nodes(f"{self._name}, line {section.line},", count, mentioned)
        listed: dict[int, Data] = {}
        for line, text in section.body:
            word, *rest = _words(text) or [text]
            if not word.isdecimal() or len(word) > len(str(count)) + 9 or int(word) in listed:
                raise self._error(line, f"expected a new vertex's number, not {word!r}")
            listed[int(word)] = {"id": word, **self._vertex_data(line, rest[1:])}
            if rest and rest[0].strip():
                self.listing.labels[int(word)] = rest[0].replace("&#34;", '"')
        # Pajek numbers the vertices from 1, and need not list them. Other writers do as they like.
        numbers = list(listed) if len(listed) == count else range(1, count + 1)
        if not listed.keys() <= set(numbers):
            raise self._error(
                section.line, f"this declares {count} vertices, but {max(listed)} is among them"
            )
        self.listing.nodes = {number: listed.get(number, {"id": str(number)}) for number in numbers}
        self._numbers = sorted(numbers)
        if 0 < int(counts[2] or 0) < count:
            self._first_mode = int(counts[2])
            for position, number in enumerate(self._numbers):
                self.listing.nodes[number]["bipartite"] = int(position >= self._first_mode)

    def _vertex_data(self, line: int, words: list[str]) -> Data:
        data: Data = {}
        for axis in "xyz":
            if words and is_number(words[0]) and "," not in words[0]:
                data[axis] = self._number(line, words.pop(0))
        if len(words) % 2:
            data["shape"] = words.pop(0)
        return data | _pairs(words)

    def _vertex(self, line: int, word: str) -> Any:
        if word.isdecimal() and len(word) < 20 and int(word) in self.listing.nodes:
            return int(word)
        if word not in self._by_label:
            raise self._error(line, f"{word!r} is none of the {len(self.listing.nodes)} vertices")
        return self._by_label[word]

    def _typed(self, relation: str | None) -> Data:
        return {"interaction_type": self._relations.get(relation, relation)} if relation else {}

    def _read_links(self, section: _Section) -> None:
        if section.keyword not in _LINKS:
            raise self._error(section.line, f"*{section.keyword} is no section that we know")
        stated = _RELATION.match(section.argument)
        usual = stated[1] if stated else None
        if section.keyword == "matrix":
            return self._read_matrix(section, usual)
        directed = section.keyword.startswith("arcs")
        for line, text in section.body:
            own = re.match(r"(\d+)\s*:(.*)", text)
            data = self._typed(own[1] if own else usual)
            words = _words(own[2] if own else text)
            is_list = section.keyword.endswith("list")
            if len(words) < (1 if is_list else 2):
                raise self._error(line, f"{text!r} is no edge")
            if not is_list:
                rest = words[2:]
                if rest and (is_number(rest[0]) or len(rest) % 2):
                    data["weight"] = self._number(line, rest.pop(0))
                data |= _pairs(rest)
            source, *targets = (
                self._vertex(line, word) for word in (words if is_list else words[:2])
            )
            for target in targets:
                self.listing.add_edge(source, target, dict(data), directed=directed)

    def _read_matrix(self, section: _Section, relation: str | None) -> None:
        vertices = self._numbers
        rows = vertices[: self._first_mode or None]
        columns = vertices[self._first_mode :]
        cells = [(line, word) for line, text in section.body for word in text.split()]
        if len(cells) == len(vertices) ** 2:
            rows = columns = vertices
        if len(cells) != len(rows) * len(columns):
            raise self._error(
                section.line, f"{len(cells)} cells follow, and not {len(rows)} by {len(columns)}"
            )
        is_square = rows == columns
        for position, (line, word) in enumerate(cells):
            if word != "0" and (weight := self._number(line, word)):
                row, column = divmod(position, len(columns))
                data = {"weight": weight, **self._typed(relation)}
                self.listing.add_edge(rows[row], columns[column], data, directed=is_square)


def read_pajek(name: str, text: str, network: Choice) -> GraphListing:
    """Read a network, or one of a project's. Partitions and vectors are passed over."""
    networks = _networks(text)
    _, sections = networks[choose(name, network, [title for title, _ in networks])]
    return _Reader(name, sections).listing
