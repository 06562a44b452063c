"""The package as a whole: its names, and a light import."""

import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import nx_motifs

PUBLIC = """
Census EdgeProfile EdgeTable EssentialityReport Evaluation GeneOntology Motif MotifFeatures
NodeMotifFeatures OrbitFeatures Profile Query Reduction Significance all_motifs census
compare_filters compare_groups compare_networks draw_motif edge_betweenness_filter edge_go_filter
edge_profile estimate_census evaluate_motifs evaluate_occurrences graphlet_degrees
graphlet_distances instances
load module_recall motif_adjacency motif_census motif_subgraph motif_zscores nemo_collect
nemo_profile nmf_filter nmf_go_filter node_zscores occurrence_table orbit_profile predict_essential
random_graphs read_edges read_gene_list read_gene_sets read_network sample_subgraphs simplex_counts
subgraph_profile voltage_filter weight_zscores
"""


def test_the_public_names_are_deliberate():
    assert sorted(dir(nx_motifs)) == PUBLIC.split()


def python(code, **env):
    return subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | env,
        capture_output=True,
        text=True,
        check=True,
    )


def test_importing_loads_no_library_and_counting_only_what_it_needs():
    libraries = {"networkx", "numba", "pandas", "sklearn", "igraph", "pynauty", "matplotlib"}
    loaded = f"print(*sorted({libraries} & set(sys.modules)))"
    count = "import networkx; repr(nx_motifs.census(networkx.path_graph(5), 3))"
    assert (
        python(f"import sys, nx_motifs; {loaded}; {count}; {loaded}").stdout == "\nnetworkx numba\n"
    )


def test_a_small_command_loads_only_what_it_needs():
    libraries = {"pandas", "sklearn", "igraph", "matplotlib", "scipy.linalg", "scipy.sparse"}
    run = "from nx_motifs.cli.main import main; main(['census', '--example', 'karate'])"
    python(run)  # Compiling loads more.
    output = python(f"import sys; {run}; print(*sorted({libraries} & set(sys.modules)))").stdout
    assert output.splitlines()[-1] == ""


def test_no_two_classes_share_a_name():
    sources = (
        path.read_text(encoding="utf-8") for path in Path(nx_motifs.__file__).parent.rglob("*.py")
    )
    names = Counter(name for text in sources for name in re.findall(r"(?m)^class (\w+)", text))
    assert len(names) > 100
    assert [name for name, times in names.items() if times > 1] == []
