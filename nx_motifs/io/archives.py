"""Which of the files in a zip holds the network."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from nx_motifs.io.choosing import Choice, choose

_BESIDE = re.compile(
    r"(?i)readme|licen[cs]e|citation|\A\.|\Ameta|gprops|\.(md|html?|pdf|bib|docx?|png|jpe?g)\Z"
    r"|\A(nodes?|vertices|neurons)(\W|_?list|_?table)|[_-]nodes\.|\Aent\."
)
_OF_EDGES = re.compile(r"(?i)edge|links|connections|interactions|\Aout\.")


def choose_member(name: str, members: Sequence[str], network: Choice) -> int:
    """Return the position of the file that `network` names, or of the only one that may be it."""
    files = [PurePosixPath(member).name for member in members]
    possible = [i for i, file in enumerate(files) if not _BESIDE.search(file)]
    likely = [i for i in possible if _OF_EDGES.search(files[i])] if len(possible) > 1 else possible
    return (
        likely[0]
        if network is None and len(likely) == 1
        else choose(name, network, members, "files")
    )
