"""Matrices that numpy and scipy parse, once seen to be whole: .npy, .npz, Matrix Market and .mat.

Each file's declared sizes are checked before a library acts on them, and no pickle is loaded.

A MATLAB file, up to version 7, is a series of elements, each a type, a size and data. An array is
an element of elements. scipy trusts their types and their number, and crashes on a file that has
others.
"""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterator
from typing import IO, Any
from zipfile import ZipFile

import numpy as np

from nx_motifs.base.checks import option
from nx_motifs.io import limits
from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import as_text
from nx_motifs.io.foreign import refusal
from nx_motifs.io.formats.matrices import SIDES, Entries, Matrix, add_matrix
from nx_motifs.io.sources import Choice, Content, check_no_choice, choose, damaged, parsing

_HEADER = 128  # bytes
_ARRAY = 14
_COMPRESSED = 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_COMPLEX = 0x800  # With this flag, an array has a further part.
# The plain parts that an array of each class has. Those of cells and structs precede arrays.
_PARTS = {1: 3, 2: 5, 3: 6, 4: 4, 5: 6, **dict.fromkeys(range(6, 16), 4)}
_LAST_CONTAINER = 3
_NUMBERS = re.compile(r"double|single|logical|sparse|u?int\d+")
_REAL = r"(?:(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?|nan|inf(?:inity)?)"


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


def _check_array(name: str, file: IO[bytes], size: float) -> tuple[int, ...]:
    """Return the shape in the header of a .npy file of `size` bytes, if it is safe to load."""
    with parsing(name, "npy"):
        is_old = np.lib.format.read_magic(file) == (1, 0)
        read = (
            np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = read(file)
    if dtype.hasobject:
        raise refusal(
            name,
            "an array of pickled objects, and loading one can run any code",
            "save an array of numbers, or a sparse matrix with scipy.sparse.save_npz",
        )
    limits.check_cells(name, shape)
    if math.prod(shape) * dtype.itemsize > size:
        raise damaged(name)
    return shape


def _load_npy(content: Content, network: Choice) -> Any:
    check_no_choice(content.name, network)
    _check_array(content.name, io.BytesIO(content.start), math.inf)  # before all of it is read
    file = content.whole()
    _check_array(content.name, file, file.getbuffer().nbytes)
    file.seek(0)
    with parsing(content.name, "npy"):
        return np.load(file, allow_pickle=False)


def _load_npz(content: Content, archive: ZipFile, network: Choice) -> Any:
    import scipy.sparse

    name = content.name
    members = {member.filename.removesuffix(".npy"): member for member in archive.infolist()}

    def shape_of(key: str) -> tuple[int, ...]:
        with parsing(name, "npz"):
            start = io.BytesIO(archive.open(members[key]).read(1 << 16))
        return _check_array(name, start, members[key].file_size)

    if {"format", "shape", "data"} <= members.keys():
        check_no_choice(name, network)
        for key in members:
            shape_of(key)
        with parsing(name, "npz"):
            return scipy.sparse.load_npz(content.whole())
    keys = list(members)
    if network is None:
        keys = [key for key in keys if len(shape_of(key)) > 1]
    key = keys[choose(name, network, keys, "matrices")]
    shape_of(key)
    with parsing(name, "npz"):
        return np.load(content.whole(), allow_pickle=False)[key]


def _with_plain_numbers(name: str, text: str, are_whole: bool) -> str:
    """Turn Fortran's 1.5D+02 into 1.5E+02. Refuse a number that scipy would read only in part."""
    if "D" in text or "d" in text:
        text = re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "E", text)
    number = r"[-+]?\d++(?:\.0*+)?" if are_whole else rf"[-+]?{_REAL}"
    if wrong := re.search(rf"(?mi)^(?![ \t]*+%|(?:[ \t]*+{number}(?!\S))*+[ \t]*$).*", text):
        line = text.count("\n", 0, wrong.start()) + 2
        kind = "whole numbers" if are_whole else "numbers, with a decimal point"
        raise ValueError(f"{name}, line {line}: expected {kind}, not {wrong[0][:60]!r}; mend it")
    return text


def load_matrix_market(name: str, text: str) -> Any:
    """Return the matrix of a Matrix Market file."""
    import scipy.io

    # The Network Repository writes one % where the format has two.
    banner, _, rest = text.lstrip().partition("\n")
    rest = _with_plain_numbers(name, rest, "integer" in banner.lower())
    data = f"%%MatrixMarket {banner.partition(' ')[2].lower()}\n{rest}\n".encode()
    with parsing(name, "Matrix Market"):
        height, width, count, layout, field, symmetry = scipy.io.mminfo(io.BytesIO(data))
        if field == "complex" or (symmetry != "general" and height != width):
            raise ValueError(f"we read no {field} {symmetry} matrix of {height} by {width}")
    if layout == "array":
        limits.check_cells(name, (height, width))
        # scipy trusts the number of cells, and writes past its array if there are more.
        diagonal = -height if symmetry == "skew-symmetric" else height
        count = count if symmetry == "general" else (count + diagonal) // 2
    if count + 1 != len(re.findall(r"(?m)^[ \t]*[^%\s]", rest)):
        raise ValueError(
            f"{name} declares {count:,} entries, and has another number of lines: it is damaged "
            "or cut short; mend it, or download it again"
        )
    with parsing(name, "Matrix Market"):
        return scipy.io.mmread(io.BytesIO(data), spmatrix=False)


def array_format(content: Content) -> str | None:
    """Return the format of a binary file that holds arrays."""
    if content.archive is not None:
        return "npz" if content.archive.namelist()[0].endswith(".npy") else None
    if isinstance(content.start, str):
        return None
    marks = {b"\x93NUMPY": "npy", b"MATLAB 5": "mat"}
    return next((format for mark, format in marks.items() if content.start.startswith(mark)), None)


def load_array(content: Content, format: str, network: Choice) -> Any:
    """Return the dense or sparse matrix of a binary file."""
    if content.archive is not None:
        return _load_npz(content, content.archive, network)
    return _load_npy(content, network) if format == "npy" else load_matlab(content, network)


def _may_be_edges(array: Any) -> bool:
    """Tell whether an array may hold two ends and perhaps a weight for each edge."""
    ends = array.T if len(array) == 2 and array.shape[1] > 3 else array
    if ends.shape[1] not in (2, 3) or len(ends) <= 3:
        return False
    ends = ends[:, :2]
    is_numbered = (ends >= 0).all() and (ends == np.floor(ends)).all()
    return bool(is_numbered and ends.max() > 1 and (ends[:, 0] != ends[:, 1]).mean() > 0.75)


def _add_edges(array: Any, out: Collector) -> None:
    if not isinstance(array, np.ndarray) or not {2, 3} & {array.shape[1], 2 * (len(array) == 2)}:
        raise ValueError(
            f"{out.name} has the shape {array.shape}, and no edges; leave out {option('format')}"
        )
    for u, v, *rest in (array if array.shape[1] in (2, 3) else array.T).tolist():
        out.add(as_text(u), as_text(v), {"weight": rest[0]} if rest else {})


def add_array(array: Any, out: Collector, first: int, reading: str | None) -> None:
    """Add a dense or sparse matrix, whose nodes count from `first`.

    `reading` is what the user says that it is: "matrix", "biadjacency" or "edgelist".
    """
    name = out.name
    if array.ndim != 2 or array.dtype.kind not in "biuf" or 0 in array.shape:
        raise ValueError(
            f"{name} holds {array.dtype} in the shape {array.shape}; "
            "save one matrix of real numbers"
        )
    if reading == "edgelist":
        return _add_edges(array, out)
    entries = Entries(out)
    if isinstance(array, np.ndarray):
        limits.check_cells(name, array.shape)
        if reading is None and _may_be_edges(array):
            raise ValueError(
                f"{name}, of shape {array.shape}, may be a list of edges or a two-sided matrix; "
                f"set {option('format', 'edgelist')} or {option('format', 'biadjacency')}"
            )
        entries.add_dense(array)
    else:
        limits.check_nodes(name, max(array.shape), 2 * array.data.size)
        with parsing(name, "as a sparse matrix"):
            if hasattr(array, "check_format"):
                array.check_format(full_check=True)  # scipy's loops trust the indices.
            cells = array.tocoo()
        entries.add(cells.row, cells.col, cells.data)
    add_matrix(Matrix(array.shape, entries, first=first, two_sided=SIDES.get(reading)), out)
