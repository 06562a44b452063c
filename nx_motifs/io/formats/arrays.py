"""Matrices that numpy and scipy parse: .npy, .npz, Matrix Market, and by way of `matlab` .mat.

Each file's declared sizes are checked before a library acts on them, and no pickle is loaded.
"""

import io
import math
import re
from typing import IO, Any
from zipfile import ZipFile

import numpy as np

from nx_motifs.core.checks import option
from nx_motifs.io import limits
from nx_motifs.io.choosing import Choice, check_no_choice, choose
from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import as_text
from nx_motifs.io.foreign import refusal
from nx_motifs.io.formats.matlab import load_matlab
from nx_motifs.io.formats.matrices import SIDES, Entries, Matrix, add_matrix
from nx_motifs.io.sources import Content, damaged, parsing

_REAL = r"(?:(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?|nan|inf(?:inity)?)"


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
