"""A long job says so. The clock is a mock, or the job is longer than any machine could do."""

from collections import deque

import networkx as nx
import pytest

import nx_motifs
from nx_motifs.cli.main import main
from nx_motifs.counting.chosen import planning, search
from nx_motifs.counting.engines.interface import Prepared
from nx_motifs.graphs.network import as_network
from nx_motifs.kernels import interrupts
from nx_motifs.runtime import progress
from nx_motifs.runtime.runner import InlineRunner, Runner

DENSE = nx.gnp_random_graph(120, 0.5, 1)
SPARSE = nx.gnm_random_graph(5000, 25_000, 1)


class Clock:
    now = 0.0

    def monotonic(self):
        return self.now


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(progress, "time", clock := Clock())
    return clock


def work(runner, clock, total, seconds_each, steps):
    runner.begin("job", 1, lambda: total)
    clock.now += 30  # compiling
    for _ in range(steps):
        clock.now += seconds_each
        runner.spend(1)


@pytest.mark.parametrize("progress", [None, False])
def test_a_long_job_is_announced_once_without_a_terminal(clock, capsys, progress):
    with Runner(1, progress) as runner:
        runner.notice.offer("sleep", "pray", "sleep")
        work(runner, clock, 7200, 1, steps=2)
        assert capsys.readouterr().err == ""
        work(runner, clock, 7200, 1, steps=9)
        runner.expect(1e15)
    line = "nx-motifs: this will take about 2 hours. To wait less, sleep, or pray.\n"
    assert capsys.readouterr() == ("", line)


def test_a_job_of_under_ten_minutes_is_not(clock, capsys):
    with Runner(1, None) as runner:
        work(runner, clock, 590, 1, steps=590)
    assert capsys.readouterr().err == ""


def test_a_census_speaks_for_its_random_graphs(clock, capsys):
    with Runner(1, None) as runner, runner.repeating(1000):
        work(runner, clock, 30, 0.5, steps=7)
    assert "about 4 hours" in capsys.readouterr().err


def test_but_a_short_one_leaves_that_to_their_own_pace(clock, capsys):
    with Runner(1, None) as runner, runner.repeating(1000):
        runner.expect(5e9)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("at", [1, 2, 20, 30])
def test_the_compilers_time_is_no_work(clock, capsys, monkeypatch, at):
    monkeypatch.setattr(interrupts, "time", clock)
    monkeypatch.setattr(interrupts, "_NOTICE", interrupts._Notice())
    with Runner(1, None) as runner:
        runner.begin("job", 1, lambda: 1000)
        for step in range(1000):
            for _ in range(3 if step % at == 0 and step <= 60 else 0):
                with interrupts.compiling():
                    clock.now += 20
                    runner.spend(0)  # as another thread may
            clock.now += 0.1
            runner.spend(1)
    assert capsys.readouterr().err == ""


def test_nor_is_what_a_stage_does_once_at_its_start(clock, capsys):
    with Runner(1, None) as runner:
        runner.begin("job", 1, lambda: 1000)
        for step in range(1000):
            clock.now += 30 if step == 1 else 0.1
            runner.spend(1)
    assert capsys.readouterr().err == ""


def test_a_step_speaks_for_the_whole_call_and_only_one_step_does(clock, capsys):
    with Runner(1, None) as runner:
        for _ in range(2):
            work(InlineRunner(runner, share=0.001), clock, 30, 0.5, steps=7)
    assert capsys.readouterr().err.count("about 4 hours") == 1


@pytest.mark.bounds
@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("name", ["triangle", "path4", "star5", "cycle5"])
def test_probes_foretell_the_steps_of_a_search(name, induced):
    class Counting(Runner):
        steps = 0

        def spend(self, work):
            self.steps += work

    network = as_network(nx.powerlaw_cluster_graph(300, 3, 0.4, seed=1))
    motif = nx_motifs.Motif.from_name(name)
    graph, runner = Prepared(network), Counting(1)
    plan = search.plan_listing(graph, motif, runner, induced)
    deque(search.instance_batches(network, motif, runner, induced), 0)
    predicted = sum(planning.predicted_steps(way, graph, 1e7) for way in plan.ways)
    assert predicted == pytest.approx(runner.steps, rel=0.3)


def test_the_total_is_not_sought_for_a_short_job(clock):
    asked = []
    with Runner(1, None) as runner:
        runner.begin("job", 1, lambda: asked.append(clock.now) or 100)
        for clock.now in (0, 1, 2, 3, 4, 5):
            runner.spend(1)
    assert asked == [4]


def test_the_bar_knows_the_rest_before_a_part_ends(clock, capsys):
    with Runner(1, True) as runner:
        work(runner, clock, 1e8, 1, steps=5)
    assert "about 3 years left" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("seconds", "text"),
    [
        (1, "1 second"),
        (100, "100 seconds"),
        (660, "11 minutes"),
        (2e5, "2 days"),
        (1e25, "3e+17 years"),
    ],
)
def test_durations(seconds, text):
    assert progress.show_duration(seconds) == text


class Announced(Exception):
    pass


@pytest.mark.parametrize(
    ("call", "cures"),
    [
        (lambda: nx_motifs.census(DENSE, 9), ["estimate_census", "error=", "smaller k", "cluster"]),
        (lambda: nx_motifs.census(DENSE, 9, n_jobs=1), ["error="]),
        (lambda: nx_motifs.orbit_profile(DENSE, 8), ["smaller k"]),
        (lambda: nx_motifs.motif_zscores(DENSE, 8), ["error=", "fewer random graphs"]),
        (lambda: nx_motifs.motif_zscores(DENSE, 4, n_random=10**8), ["fewer random graphs"]),
        (lambda: nx_motifs.estimate_census(DENSE, 8, fraction=0.9), ["smaller sample"]),
        (
            lambda: nx_motifs.estimate_census(nx.gnp_random_graph(400, 0.3, 1), 7, error=1e-5),
            ["larger error"],
        ),
        (lambda: nx_motifs.evaluate_motifs(DENSE, 8, complexes=[DENSE]), ["smaller k"]),
        (lambda: nx_motifs.census(nx.gnp_random_graph(900, 0.9, 1), 6), ["error="]),
        (lambda: deque(nx_motifs.instances(DENSE, nx.path_graph(9), induced=False), 0), ["census"]),
        (
            lambda: nx_motifs.census(nx.gnp_random_graph(400, 0.4, 1), motifs="path12"),
            ["smaller pattern", "conditions"],
        ),
        (
            lambda: nx_motifs.census(nx.gnp_random_graph(900, 0.8, 1), motifs="clique16"),
            ["smaller"],
        ),
        (lambda: nx_motifs.motif_zscores(DENSE, motifs="cycle6", n_random=10**8), ["fewer"]),
        (
            lambda: nx_motifs.simplex_counts(nx.gnp_random_graph(400, 0.6, 1, True)),
            ["max_dimension"],
        ),
        (lambda: nx_motifs.voltage_filter(DENSE, 2, k=9), ["smaller k"]),
        (lambda: nx_motifs.edge_betweenness_filter(SPARSE, keep=0.3), ["batch="]),
        (lambda: nx_motifs.nmf_filter(SPARSE, 4000), ["voltage_filter"]),
        (lambda: nx_motifs.MotifFeatures(9).fit([DENSE] * 3), ["smaller k", "n_jobs"]),
        (lambda: nx_motifs.OrbitFeatures(8, n_jobs=2).fit([DENSE] * 99), ["smaller k"]),
        (
            lambda: nx_motifs.MotifFeatures(4, "zscore", n_random=200).fit_transform(
                [DENSE] * 10**5
            ),
            ["fewer random graphs"],
        ),
    ],
)
def test_every_kind_of_hopeless_job_names_its_cures(monkeypatch, capsys, call, cures):
    say = progress.Notice._say

    def say_and_stop(notice, seconds):
        say(notice, seconds)
        raise Announced

    monkeypatch.setattr(progress.Notice, "_say", say_and_stop)
    monkeypatch.setattr(progress, "_LAP", 0.2)  # These jobs need no close forecast.
    monkeypatch.setattr("nx_motifs.counting.chosen.simplices._PILOT_STEPS", (1e7, 1e7))
    with pytest.raises(Announced):
        call()
    (line,) = capsys.readouterr().err.splitlines()
    assert all(cure in line for cure in cures)


def test_a_long_run_for_one_pattern_names_only(monkeypatch):
    def stop(notice, seconds):
        raise Announced(notice._cures)

    monkeypatch.setattr(progress.Notice, "_say", stop)
    monkeypatch.setattr(progress, "_LAP", 0.2)
    with pytest.raises(Announced, match="--only"):
        main(["zscores", "--example", "les_miserables", "--motif", "clique9", "-n", "1000000000"])
