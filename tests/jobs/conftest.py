import pytest

from idma_core.jobs.storage.store import JobStore
from idma_core.presets import load_preset


@pytest.fixture
def store(tmp_path):
    return JobStore(tmp_path / "jobs")


@pytest.fixture
def submit(store):
    """Queue a small run; keywords change its settings."""

    def submit(owner="ann", **changes):
        settings = {"snr_db": [-3.0, 9.0], "length": 1000, "frames": 6, "iterations": 20} | changes
        return store.submit("simulate", load_preset("two-users"), settings, owner, "A run")

    return submit
