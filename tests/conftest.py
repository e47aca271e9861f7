import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import walklike_plugins as wl

os.environ.setdefault("MPLBACKEND", "agg")

# Derandomised, so a failure repeats; no deadline, since a first example may compile kernels.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=120,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real graphs. `lfr` and `originals` are looked for beside it."""
    if not os.environ.get("WALKLIKE_DATA"):
        pytest.skip("set WALKLIKE_DATA to a folder of the real graphs")
    return Path(os.environ["WALKLIKE_DATA"]).resolve()


@pytest.fixture
def load(data, monkeypatch):
    """Load a graph from the data folder, or from a folder beside it. Never downloads."""

    def load(name, beside=None):
        folder = data if beside is None else data.parent / beside
        if not (folder / f"{name}.edges.gz").exists():
            pytest.skip(f"{name} is not in {folder}")
        monkeypatch.setenv("WALKLIKE_DATA", str(folder))
        return wl.datasets.load(name)

    return load
