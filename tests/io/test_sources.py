import bz2
import gzip
import io
import lzma
import pickle
import tarfile

import networkx as nx
import pytest
from network_files import edges, read, zipped

from nx_motifs import read_gene_sets
from nx_motifs.io import limits


def tarred(content):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:bz2") as archive:
        member = tarfile.TarInfo("out.pond")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, zipped]


@pytest.mark.parametrize("pack", PACKERS)
@pytest.mark.parametrize("reader", [read, lambda data: read_gene_sets(io.BytesIO(data))])
def test_a_file_that_unpacks_beyond_the_limit_is_refused(pack, reader, monkeypatch):
    monkeypatch.setattr(limits, "FREELY_UNPACKED", 10**6)
    with pytest.raises(ValueError, match="unpacks to over 1 MB and 100 times"):
        reader(pack(b"a b\n" * 10**6))


@pytest.mark.parametrize("pack", PACKERS)
def test_a_packed_file_may_be_packed_again_but_not_cut(pack):
    assert edges(read(pack(gzip.compress(b"a b\n")))) == [("a", "b")]
    whole = pack("".join(f"n{i} n{i * i}\n" for i in range(999)).encode())
    with pytest.raises(ValueError, match="damaged or cut short"):
        read(whole[:-20])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"\.xls\).*save it as CSV"),
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "R data.*write.csv"),
        (pickle.dumps(nx.path_graph(3)), "a pickle"),
        (b"MATLAB 7.3 MAT-file", "MATLAB 7.3.*-v7"),
        (tarred(b"1 2\n"), "a tar archive; unpack"),
        (zipped("a b\n", "b c\n"), "2 files, 'file0', 'file1'; pick one with network="),
    ],
    ids=["xls", "rdata", "pickle", "mat73", "tar", "zip"],
)
def test_a_binary_format_that_we_do_not_read_is_named(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)
