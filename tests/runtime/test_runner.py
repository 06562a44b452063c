import signal
import subprocess
import sys
import threading

import joblib
import networkx as nx
import pytest

import nx_motifs
from nx_motifs.runtime.runner import Runner


def test_workers_follow_joblibs_configuration():
    assert Runner().workers == joblib.cpu_count()
    with joblib.parallel_config(n_jobs=5):
        assert (Runner().workers, Runner(3).workers, Runner().remote) == (5, 3, False)


def test_an_error_in_one_thread_stops_the_others():
    started, stopped = threading.Event(), threading.Event()

    def work(shared, task, control):
        if task == 1:
            started.wait()
            raise ZeroDivisionError
        try:
            while True:
                started.set()
                control.check()
        finally:
            stopped.set()

    with pytest.raises(ZeroDivisionError):
        list(Runner(2).map(work, None, range(5)))
    assert stopped.wait(60)


def test_a_bar_with_time_left_only_on_request(capsys):
    nx_motifs.census(nx.karate_club_graph(), 6)
    assert capsys.readouterr().err == ""
    nx_motifs.census(nx.karate_club_graph(), 6, progress=True)
    assert "00:00 left" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_ends_a_census_that_would_take_years(tmp_path, jobs):
    nx.write_edgelist(nx.gnm_random_graph(3000, 30000, 1), tmp_path / "g.txt", data=False)
    command = [
        sys.executable,
        "-m",
        "nx_motifs",
        "census",
        "g.txt",
        "-k",
        "12",
        "--progress",
        "-j",
        jobs,
        "-o",
        "out.tsv",
    ]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            seen = b""
            while seen.count(b"left") < 4 and (more := process.stderr.read1()):
                seen += more
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()
    assert [path.name for path in tmp_path.iterdir()] == ["g.txt"]


@pytest.mark.parametrize("n_jobs", [None, 3])
@pytest.mark.parametrize(
    "config",
    [
        dict(prefer="processes"),
        dict(prefer="threads"),
        dict(require="sharedmem"),
        dict(backend="threading", prefer="processes"),
        dict(backend="sequential"),
        dict(backend="loky", prefer="processes"),
        dict(backend="loky", prefer="threads"),
        dict(backend="loky", require="sharedmem"),
        dict(backend="multiprocessing"),
    ],
    ids=lambda config: "-".join(config.values()),
)
def test_every_configuration_of_joblib_gives_the_same(config, n_jobs):
    G = nx.gnp_random_graph(120, 0.08, 1)

    def results():
        return (
            nx_motifs.census(G, 6),
            nx_motifs.census(G, 5),
            nx_motifs.motif_zscores(G, 3, n_random=4, rewiring="compiled", seed=1),
            list(nx_motifs.instances(G, "path4")),
            nx_motifs.MotifFeatures(3, n_jobs=n_jobs).fit_transform([G] * 80).tolist(),
        )

    expected = results()
    with joblib.parallel_config(**config, **({"n_jobs": n_jobs} if n_jobs else {})):
        assert results() == expected
        assert Runner().workers == (
            1 if "sequential" in config.values() else n_jobs or joblib.cpu_count()
        )


def test_in_a_notebook_bars_inside_bars_share_a_line(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ipykernel", None)
    for G in nx_motifs.random_graphs(nx.karate_club_graph(), 3, seed=1, progress=True):
        nx_motifs.census(G, 6, progress=True)
    shown = capsys.readouterr().err
    assert "random graphs (33%), census, k = 6" in shown
    assert (shown.count("\n"), "\x1b" in shown) == (1, False)
    assert shown.rpartition("\r")[2].startswith("random graphs: 100%")
