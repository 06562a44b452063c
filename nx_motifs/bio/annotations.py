"""Which genes have which GO terms: from GAF, GPAD, gene2go, a plain table or a mapping."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from nx_motifs.base.checks import option, warn
from nx_motifs.base.words import some
from nx_motifs.bio.identifiers import fold
from nx_motifs.io.sources import Source, numbered_lines, read_text, source_name

TERM = re.compile(r"GO:\d{7}")
_GAF_WIDTH = 11  # A GAF file has so many columns up to the synonyms.
# GPAD names evidence by ids of the Evidence and Conclusion Ontology. These are their numbers.
_ECO_NUMBERS = {
    "EXP": [269], "IDA": [314], "IPI": [353], "IMP": [315], "IGI": [316], "IEP": [270],
    "HTP": [6056], "HDA": [7005], "HMP": [7001], "HGI": [7003], "HEP": [7007],
    "IBA": [318], "IBD": [319], "IKR": [320], "IRD": [321],
    "ISS": [250, 31], "ISO": [266], "ISA": [247], "ISM": [255], "IGC": [317, 354], "RCA": [245],
    "TAS": [304], "NAS": [303], "IC": [305], "ND": [307],
    "IEA": [501, 249, 256, 265, 322, 323, 363, 364, 366, 7322, 7669, 7826],
}  # fmt: skip
_CODES = {f"ECO:{number:07}": code for code, numbers in _ECO_NUMBERS.items() for number in numbers}
_TERM_THEN_GENE = re.compile(r'"?(GO:\d{7})"?[\t,; ]+"?((?!GO:)[^\t,;" ][^\t,;"]*)"?[\t,; ]*')
_FIRST_SYNONYM = 2  # the rank of a name, after the id and the symbol


class Association(NamedTuple):
    """A gene, a term, and the grounds for linking them."""

    names: list[str]  # the gene's id, and then its symbol and synonyms, as far as they are given
    term: str
    negated: bool
    code: str  # of the evidence, such as IEA; empty if it is not known
    eco: str = ""


def _says_not(qualifier: str) -> bool:
    return "NOT" in re.split(r"[|\s]", qualifier.upper())


def _from_gpad(cells: list[str]) -> Association:
    if ":" in cells[0]:  # Version 2 has the database and the id in one cell.
        database, _, gene = cells[0].partition(":")
        qualifier = cells[1]
    else:
        database, gene, qualifier = cells[:3]
    stated = re.search(r"go_evidence=(\w+)", cells[-1])
    code = stated[1].upper() if stated else _CODES.get(cells[5], "")
    return Association([gene, f"{database}:{gene}"], cells[3], _says_not(qualifier), code, cells[5])


def read_association(line: str) -> Association | None:
    """Return what a line says, or None if it is in none of the three formats."""
    cells = [cell.strip(' "') for cell in line.split("\t")]
    if len(cells) < 6 or TERM.fullmatch(cells[1]):
        return None
    if len(cells) >= _GAF_WIDTH and TERM.fullmatch(cells[4]):
        _, gene, symbol, qualifier, term, _, code, *_ = cells
        synonyms = map(str.strip, cells[_GAF_WIDTH - 1].split("|"))
        return Association([gene, symbol, *synonyms], term, _says_not(qualifier), code.upper())
    if TERM.fullmatch(cells[3]) and cells[5].startswith("ECO:"):
        return _from_gpad(cells)
    taxon, gene, term, code, qualifier, *_ = cells
    if taxon.isdecimal() and gene.isdecimal() and TERM.fullmatch(term):
        return Association([gene], term, _says_not(qualifier), code.upper())
    return None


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
