"""Where tasks run: in local processes, or on the Dask cluster that `IDMA_SCHEDULER` names."""

import os

from ...environment import SCHEDULER_VARIABLE
from .cluster import Cluster
from .pool import WorkerPool
from .workers import Workers


def open_workers(local_count: int, address: str | None = None) -> Workers:
    address = address or os.environ.get(SCHEDULER_VARIABLE)
    return Cluster(address) if address else WorkerPool(local_count)
