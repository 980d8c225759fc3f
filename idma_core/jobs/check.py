"""`python -m idma_core.jobs.check WORKERS`: print how many workers a server would have.

It exits with status 2 and one message if the store or the cluster is unusable.
"""

import sys
import time

from ..errors import InputError
from .running.executors import open_workers
from .storage.store import JobStore

_WAIT_SECONDS = 5


def count_workers(local_workers: int) -> int:
    JobStore().queued_ids()  # raises if the store is unusable
    with open_workers(local_workers) as workers:
        for _ in range(_WAIT_SECONDS):
            if not workers.problem:
                return workers.size
            time.sleep(1)
        raise InputError("scheduler", workers.problem)


if __name__ == "__main__":
    try:
        print(count_workers(int(sys.argv[1])))
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
