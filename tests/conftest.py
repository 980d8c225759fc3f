from concurrent.futures import ThreadPoolExecutor

import pytest

from idma_core.jobs.running.pool import WorkerPool
from idma_core.jobs.running.warm_up import LATER_KERNELS, warm_up


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the kernels once, before every test process and server would do so side by side."""
    with WorkerPool(2) as pool:
        for future in pool.warm(warm_up):
            future.result()
        with ThreadPoolExecutor(2) as turns:
            list(turns.map(lambda call: pool.submit(call).result(), LATER_KERNELS))


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    """No test touches the user's own jobs."""
    monkeypatch.setenv("IDMA_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("IDMA_NICE", "1")  # other tests would starve workers that give way
