import pytest

from idma_core.jobs.dispatcher import warm_up
from idma_core.jobs.pool import WorkerPool


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the kernels once, before every test process and server would do so side by side."""
    with WorkerPool(2) as pool:
        for future in [pool.submit(warm_up, worker) for worker in range(2)]:
            future.result()


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    """No test touches the user's own jobs."""
    monkeypatch.setenv("IDMA_DATA_DIR", str(tmp_path / "data"))
