"""Picking one of the networks in a file, or of the files in a zip."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from nx_motifs.base.words import listed
from nx_motifs.core.checks import option

Choice = str | int | None
_BESIDE = re.compile(
    r"(?i)readme|licen[cs]e|citations?(\.cff|\.txt)?\Z|\A\.|\Ameta|gprops|\.(md|html?|pdf|bib|docx?|png|jpe?g)\Z"
    r"|\A(nodes?|vertices|neurons)(\W|_?list|_?table)|[_-]nodes\.|\Aent\."
)
_OF_EDGES = re.compile(r"(?i)edge|links|connections|interactions|\Aout\.")


def choose(name: str, network: Choice, names: Sequence[str], what: str = "networks") -> int:
    """Return the position of the one that `network` names, in whole or in part, or numbers."""
    if not names:
        raise ValueError(f"{name} holds no {what}; check the file")
    if network is None:
        if len(names) > 1:
            raise ValueError(
                f"{name} holds {len(names)} {what}, {listed(names)}; pick one with "
                f"{option('network')}"
            )
        return 0
    text = str(network)
    by_number = [i for i in range(len(names)) if str(i + 1) == text]
    by_name = [i for i, known in enumerate(names) if known == text]
    by_part = [i for i, known in enumerate(names) if text.casefold() in known.casefold()]
    found = by_number if isinstance(network, int) else by_name or by_number or by_part
    if len(found) != 1:
        raise ValueError(
            f"{option('network', network)} fits {len(found)} of the {what} of {name}, "
            f"{listed(names)}; give one's name, or its number from 1"
        )
    return found[0]


def check_no_choice(name: str, network: Choice) -> None:
    """Refuse a `network` for a format that holds only one."""
    if network is not None:
        raise ValueError(f"{name} holds only one network; leave out {option('network')}")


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
