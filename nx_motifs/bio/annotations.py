"""Which genes have which GO terms: from a GAF file, a table of genes and terms, or a mapping."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from nx_motifs.bio.identifiers import fold
from nx_motifs.core.checks import warn
from nx_motifs.io.sources import Source, source_name
from nx_motifs.io.text import numbered_lines, read_text

_TERM = re.compile(r"GO:\d{7}")
_TERM_THEN_GENE = re.compile(r'"?(GO:\d{7})"?[\t,; ]+"?((?!GO:)[^\t,;" ][^\t,;"]*)"?[\t,; ]*')
_ID, _SYMBOL, _QUALIFIER, _GO_ID, _EVIDENCE, _SYNONYMS = 1, 2, 3, 4, 6, 10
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


def read_annotations(
    source: Source, exclude_evidence: Collection[str], encoding: str | None
) -> Annotations:
    """Read GAF 2.0 to 2.2, or lines of a gene and its terms, or of a term and a gene."""
    terms: dict[str, set[str]] = {}
    names: dict[str, tuple[int, str]] = {}  # The lowest rank wins: id, symbol, synonyms in order.
    where = source_name(source)
    is_gaf = False
    for number, line in numbered_lines(read_text(source, encoding)):
        cells = [cell.strip(' "') for cell in line.split("\t")]
        if line.lstrip('" ').startswith(("!", "#")) or not line.strip("\t ,;"):
            continue
        if (
            len(cells) > _SYNONYMS
            and _TERM.fullmatch(cells[_GO_ID])
            and not _TERM.fullmatch(cells[_ID])
        ):
            gene, is_gaf = cells[_ID], True
            aliases = [gene, cells[_SYMBOL], *map(str.strip, cells[_SYNONYMS].split("|"))]
            negated = "NOT" in cells[_QUALIFIER].upper().split("|")
            its_terms = (
                [] if negated or cells[_EVIDENCE].upper() in exclude_evidence else [cells[_GO_ID]]
            )
        else:
            gene, rest = _plain_line(line.strip())
            aliases = [gene]
            its_terms = _TERM.findall(rest)
            if not its_terms and not terms:
                continue  # a title or a header
            if (
                is_gaf
                or (rest.strip('\t ,;"') and not its_terms)
                or len(re.findall("[\t,;]", rest)) > 2 * len(its_terms) + 8
            ):
                raise ValueError(
                    f"{where}, line {number}: expected a GAF line (tab-separated, with a GO id in "
                    f"column 5) or a gene followed by GO ids, not {line[:60]!r}"
                )
            if exclude_evidence:
                raise ValueError(f"exclude_evidence needs a GAF file, and {where} is a plain table")
        terms.setdefault(gene, set()).update(its_terms)
        for rank, alias in enumerate(aliases):
            if alias and (alias not in names or rank < names[alias][0]):
                names[alias] = rank, gene
    if not terms:
        raise ValueError(
            f"{where} holds no annotation; expected GAF, or a gene and its GO ids on each line"
        )
    return Annotations(terms, _look_up_table(names)) if is_gaf else from_mapping(terms)
