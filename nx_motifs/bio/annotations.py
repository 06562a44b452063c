"""Which genes have which GO terms: from GAF, GPAD, gene2go, a plain table or a mapping."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from nx_motifs.base.words import some
from nx_motifs.bio.associations import TERM, read_association
from nx_motifs.bio.identifiers import fold
from nx_motifs.core.checks import option, warn
from nx_motifs.io.sources import Source, source_name
from nx_motifs.io.text import numbered_lines, read_text

_TERM_THEN_GENE = re.compile(r'"?(GO:\d{7})"?[\t,; ]+"?((?!GO:)[^\t,;" ][^\t,;"]*)"?[\t,; ]*')
_FIRST_SYNONYM = 2  # the rank of a name, after the id and the symbol


class Annotations(NamedTuple):
    """Each gene's terms, and the gene that each name stands for."""

    terms: dict[str, set[str]]
    gene_of: dict[str, str]  # by name as it is spelled, and else by folded name


def from_mapping(mapping: Mapping[Any, Iterable[str]]) -> Annotations:
    """Take a mapping from genes to terms."""
    terms: dict[str, set[str]] = {}
    gene_of: dict[str, str] = {}
    merged = None
    for gene, its_terms in mapping.items():
        key = gene_of.setdefault(fold(gene), str(gene))
        terms.setdefault(key, set()).update(
            [its_terms] if isinstance(its_terms, str) else its_terms
        )
        if key.strip() != str(gene).strip():
            merged = f"{key!r} and {gene!r}"
    if merged:
        warn(
            f"annotated names that differ only in case are one gene, such as {merged}; "
            "to keep them apart, use ids or a GAF file"
        )
    return Annotations(terms, gene_of)


def _look_up_table(names: dict[str, tuple[int, str]]) -> dict[str, str]:
    """Give each name the gene that ranks it best. Case tells two symbols apart: dl and Dl."""
    best: dict[str, tuple[int, str]] = {}
    for name, claim in sorted(names.items(), key=lambda item: item[1][0]):
        best.setdefault(fold(name), claim)
    return {folded: gene for folded, (_, gene) in best.items()} | {
        name: gene
        for name, (rank, gene) in names.items()
        if min(rank, _FIRST_SYNONYM) <= best[fold(name)][0]
    }


def _plain_line(line: str) -> tuple[str, str]:
    """Split a line of a plain table into its gene and the rest."""
    if found := _TERM_THEN_GENE.fullmatch(line):
        return found[2].strip(), found[1]
    gene, _, rest = re.sub(r"[\t,;]| +(?=GO:)", "\t", line, count=1).partition("\t")
    return gene.strip(' "'), rest


def _plain_terms(where: str, rest: str, line: str, after_associations: bool) -> list[str]:
    """Return the terms that follow a gene in a plain table."""
    found = TERM.findall(rest)
    has_other_text = not found and rest.strip('\t ,;"')
    is_too_wide = len(re.findall("[\t,;]", rest)) > 2 * len(found) + 8
    if after_associations or has_other_text or is_too_wide:
        raise ValueError(
            f"{where}: expected a GAF line (tab-separated, with a GO id in column 5), a line of "
            f"GPAD or gene2go, or a gene followed by GO ids, not {line[:60]!r}"
        )
    return found


def read_annotations(
    source: Source, exclude_evidence: Collection[str], encoding: str | None
) -> Annotations:
    """Read GAF, GPAD or gene2go; or lines of a gene and its terms, or of a term and a gene."""
    terms: dict[str, set[str]] = {}
    names: dict[str, tuple[int, str]] = {}  # The lowest rank wins: id, symbol, synonyms in order.
    where = source_name(source)
    without_code: set[str] = set()  # evidence that the file gives only as an ECO id
    for number, line in numbered_lines(read_text(source, encoding)):
        line = line.rstrip("\n")
        if line.lstrip('" ').startswith(("!", "#")) or not line.strip("\t ,;"):
            continue
        if record := read_association(line):
            gene = record.names[0]
            counts = not record.negated and {record.code, record.eco}.isdisjoint(exclude_evidence)
            terms.setdefault(gene, set()).update([record.term] if counts else [])
            without_code.update([record.eco] if counts and record.eco and not record.code else [])
            for rank, name in enumerate(record.names):
                if name and (name not in names or rank < names[name][0]):
                    names[name] = rank, gene
            continue
        gene, rest = _plain_line(line.strip())
        if terms or TERM.search(rest):  # Above the first term stand a title and a header.
            found = _plain_terms(f"{where}, line {number}", rest, line, bool(names))
            terms.setdefault(gene, set()).update(found)
            if exclude_evidence:
                raise ValueError(
                    "exclude_evidence needs a GAF file, GPAD or gene2go, "
                    f"and {where} is a plain table"
                )
    if not terms:
        raise ValueError(
            f"{where} holds no annotation; expected GAF, GPAD, gene2go, "
            "or a gene and its GO ids on each line"
        )
    if exclude_evidence and without_code:
        warn(
            f"{where} has evidence of no code that we know, such as {some(sorted(without_code))}, "
            f"and it is kept; to drop it, give {option('exclude_evidence')} those ids too"
        )
    return Annotations(terms, _look_up_table(names)) if names else from_mapping(terms)
