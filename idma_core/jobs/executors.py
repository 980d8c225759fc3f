"""Where tasks run: in local processes, or on the Dask cluster that `IDMA_SCHEDULER` names."""

import os

from .cluster import Cluster
from .pool import WorkerPool

SCHEDULER_VARIABLE = "IDMA_SCHEDULER"


def open_workers(local_count: int, address: str | None = None) -> Cluster | WorkerPool:
    """An executor whose `size` says how many tasks it runs at once."""
    address = address or os.environ.get(SCHEDULER_VARIABLE)
    return Cluster(address) if address else WorkerPool(local_count)
