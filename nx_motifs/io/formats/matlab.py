"""MATLAB's files, up to version 7. scipy parses them, once their structure is seen to be whole.

A file is a series of elements, each a type, a size and data. An array is an element of elements.
scipy trusts their types and their number, and crashes on a file that has others.
"""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from typing import Any

from nx_motifs.io import limits
from nx_motifs.io.choosing import Choice, choose
from nx_motifs.io.sources import Content, damaged, parsing

_HEADER = 128  # bytes
_ARRAY = 14
_COMPRESSED = 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_COMPLEX = 0x800  # With this flag, an array has a further part.
# The plain parts that an array of each class has. Those of cells and structs precede arrays.
_PARTS = {1: 3, 2: 5, 3: 6, 4: 4, 5: 6, **dict.fromkeys(range(6, 16), 4)}
_LAST_CONTAINER = 3
_NUMBERS = re.compile(r"double|single|logical|sparse|u?int\d+")


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    start = 0
    while start < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, start)
        if kind >> 16:  # A small element has its size beside its type, and takes eight bytes.
            yield kind & 0xFFFF, data[start + 4 : start + 8]
            start += 8
            continue
        if start + 8 + size > len(data):
            raise struct.error
        yield kind, data[start + 8 : start + 8 + size]
        start += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _is_whole(array: memoryview, order: str) -> bool:
    parts = list(_elements(array, order))
    if not parts:
        return True
    flags, _ = struct.unpack(f"{order}II", parts[0][1])
    of_class = flags & 0xFF
    if of_class not in _PARTS:  # such as a function or a table, which we never choose
        return all(_is_whole(part, order) for kind, part in parts if kind == _ARRAY)
    is_container = of_class <= _LAST_CONTAINER
    plain = _PARTS[of_class] + (not is_container and bool(flags & _COMPLEX))
    return (
        (len(parts) >= plain if is_container else len(parts) == plain)
        and len(parts[1][1]) >= 8  # two dimensions
        and all(kind in _PLAIN_TYPES for kind, _ in parts[:plain])
        and all(kind == _ARRAY and _is_whole(part, order) for kind, part in parts[plain:])
    )


def _is_ordinary(array: memoryview, order: str) -> bool:
    """Tell a variable from an object, such as a string or a table, and from their nameless store.

    scipy cannot list a file that has those.
    """
    parts = list(_elements(array, order))
    if not parts or struct.unpack(f"{order}II", parts[0][1])[0] & 0xFF not in _PARTS:
        return False
    return len(parts[2][1]) > 0


def _ordinary_variables(name: str, data: bytes) -> bytes:
    """Check a file's structure, and return a file of just its ordinary variables."""
    order = "<" if data[_HEADER - 2 : _HEADER] == b"IM" else ">"
    unpacked = 0
    kept = [data[:_HEADER]]
    try:
        for outer_kind, element in _elements(memoryview(data)[_HEADER:], order):
            variables = [(outer_kind, element)]
            if outer_kind == _COMPRESSED:
                room = limits.most_unpacked(len(data)) - unpacked
                inner = zlib.decompressobj().decompress(element, room + 1)
                unpacked += len(inner)
                limits.check_unpacked(name, unpacked, len(data))
                variables = list(_elements(memoryview(inner), order))
            if not all(kind == _ARRAY and _is_whole(array, order) for kind, array in variables):
                raise damaged(name)
            if all(_is_ordinary(array, order) for _, array in variables):
                kept += [struct.pack(f"{order}II", outer_kind, len(element)), bytes(element)]
    except (struct.error, zlib.error, RecursionError):
        raise damaged(name) from None
    return b"".join(kept)


def _is_matrix(value: Any) -> bool:
    shape = getattr(value, "shape", ())
    return len(shape) > 1 and min(shape) > 1 and value.dtype.kind in "biuf"


def load_matlab(content: Content, network: Choice) -> Any:
    """Return the only matrix, or the one that `network` names. It may be a field of a struct."""
    import scipy.io

    name = content.name
    file = io.BytesIO(_ordinary_variables(name, content.whole().getvalue()))

    def load(variable: str) -> Any:
        with parsing(name, "MATLAB"):
            return scipy.io.loadmat(file, variable_names=[variable], spmatrix=False)[variable]

    with parsing(name, "MATLAB"):
        variables = scipy.io.whosmat(file)
    found: dict[str, Any] = {}  # A variable is loaded only when it is chosen.
    for variable, shape, kind in variables:
        if _NUMBERS.fullmatch(kind) and min(shape, default=0) > 1:
            found[variable] = None
        elif kind == "struct" and shape == (1, 1):
            record = load(variable)
            for field in record.dtype.names or ():
                if _is_matrix(value := record[field].item()):
                    found[f"{variable}.{field}"] = value
    if not found:
        raise ValueError(
            f"{name} holds no matrix of numbers; save a graph as adjacency(G), and a table with "
            "writetable"
        )
    key = list(found)[choose(name, network, list(found), "matrices")]
    return load(key) if found[key] is None else found[key]
