import networkx as nx
import pytest

import nx_motifs
from nx_motifs.runtime import memory

MB = 10**6
UNLIMITED = 9223372036854771712


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Lay out what Linux shows of a process's groups."""

    def lay_out(membership, system, groups, root="/"):
        mount = tmp_path / "sys fs"
        escaped = str(mount).replace(" ", "\\040")
        (tmp_path / "cgroup").write_text(membership + "\n")
        (tmp_path / "mountinfo").write_text(
            "22 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n"
            f"36 22 0:33 {root} {escaped} rw,nosuid shared:9 - {system} cgroup rw\n"
        )
        for name, content in groups.items():
            (mount / name).parent.mkdir(parents=True, exist_ok=True)
            (mount / name).write_text(f"{content}\n")
        monkeypatch.setattr(memory, "PROCESS", tmp_path)
        return min(memory.room_in_groups(), default=None)

    return lay_out


def test_slurm_limits_the_job_above_the_task(machine):
    groups = {
        "slurm/job_7/memory.max": 500 * MB,
        "slurm/job_7/memory.stat": f"anon {100 * MB}\nfile {300 * MB}\nshmem {50 * MB}",
        "slurm/job_7/step_0/task_0/memory.max": "max",
        "slurm/job_8/memory.max": MB,
    }
    assert machine("0::/slurm/job_7/step_0/task_0", "cgroup2", groups) == 350 * MB


def test_the_tightest_of_systemds_limits_binds(machine):
    groups = {
        "user.slice/memory.max": 900 * MB,
        "user.slice/memory.stat": f"anon {100 * MB}",
        "user.slice/run:1.scope/memory.max": 700 * MB,
        "user.slice/run:1.scope/memory.high": 600 * MB,
    }
    assert machine("0::/user.slice/run:1.scope", "cgroup2", groups) == 600 * MB


def test_the_first_version_of_groups(machine):
    groups = {
        "memory.limit_in_bytes": UNLIMITED,
        "job/memory.limit_in_bytes": 500 * MB,
        "job/memory.stat": f"rss 0\ntotal_rss {100 * MB}",
        "job/step/memory.limit_in_bytes": UNLIMITED,
    }
    assert machine("5:cpu:/\n4:memory,hugetlb:/job/step\n0::/", "cgroup", groups) == 400 * MB


@pytest.mark.parametrize(
    ("group", "root"), [("/", "/"), ("/docker/1", "/docker/1"), ("/docker/1", "/"), ("/", "/other")]
)
def test_a_container_sees_its_own_group_at_the_top(machine, group, root):
    assert machine(f"0::{group}", "cgroup2", {"memory.max": 200 * MB}, root) == 200 * MB


def test_without_groups_there_is_no_limit(machine, tmp_path, monkeypatch):
    assert machine("0::/free", "cgroup2", {"free/memory.max": "max"}) is None
    monkeypatch.setattr(memory, "PROCESS", tmp_path / "no proc")
    assert list(memory.room_in_groups()) == []


def test_a_census_past_the_limit_is_an_error_with_advice(machine):
    machine("0::/job/step", "cgroup2", {"job/memory.max": 100 * MB})
    with pytest.raises(
        MemoryError, match=r"the [89]\d[.\d]* MB that are available; try a smaller k"
    ):
        nx_motifs.census(nx.gnp_random_graph(60, 0.2, 1, directed=True), 9)
