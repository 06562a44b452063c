"""One line of the files that tie a gene to a GO term with evidence: GAF, GPAD and gene2go."""

import re
from typing import NamedTuple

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
