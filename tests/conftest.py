import sys

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compile before the workers start, so that they do not each compile the same."""
    if hasattr(session.config, "workerinput") or session.config.option.collectonly:
        return
    from nx_motifs.cli.compiling import compile_kernels
    from nx_motifs.kernels.disk_cache import DiskCache

    if DiskCache("all").read("") is None:
        compile_kernels()


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
