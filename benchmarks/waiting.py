"""How long anybody waits: for the slowest request of each page, after Cancel, and in the queue.

The scenarios are the largest that the limits allow. The server has one worker. It shares
the cores with Chromium, so a request takes about twice its CPU time.
"""

import os
import shutil
import sys
import time
from collections.abc import Callable

import numpy as np
from playwright.sync_api import sync_playwright

from idma_core import Ensemble, Scenario, User, load_preset
from idma_core.jobs.storage.store import JobStore
from idma_core.theory import rayleigh_matrices
from pages.workspace import Workspace, encode_link

from ._server import warm_server

MOST_REQUEST_SECONDS, MOST_WAIT_SECONDS = 3.0, 2.0
PAGES = ("", "match", "simulate", "layers")


def largest() -> dict[str, Scenario]:
    rng, code = np.random.default_rng(1), Ensemble(variable={3: 1}, check={4: 1})

    def path(users: int) -> np.ndarray:
        inner = -np.sort(-rng.random((510, users)).round(2), axis=0)
        return np.vstack([np.ones(users), inner, np.zeros(users)])

    crowd = [User(power=1 + k / 100, code=code) for k in range(256)]
    antennas = [User(power=1, code=code, channel=h) for h in rayleigh_matrices(16, [4] * 32, 1)]
    return {
        "256 users, 512 vertices": Scenario(snr_db=5, users=crowd, path=path(256)),
        "32 users, 16 × 4 antennas": Scenario(snr_db=5, users=antennas, path=path(32)),
    }


def slowest_requests(address: str) -> float:
    worst, times = 0.0, list[float]()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, scenario in largest().items():
            for path in PAGES:
                page = browser.new_page()
                page.on("requestfinished", lambda done: times.append(_served(done.timing)))
                page.goto(f"{address}/{path}#{encode_link(Workspace(scenario=scenario))}")
                page.wait_for_timeout(7000)
                page.close()
                print(f"{name}, /{path}: slowest request {max(times):.2f} s", flush=True)
                worst = max(worst, *times)
                times.clear()
    return worst


def _served(timing: dict) -> float:
    return (timing["responseStart"] - timing["requestStart"]) / 1000


def seconds_until(condition: Callable[[], object]) -> float:
    start = time.monotonic()
    while not condition():
        time.sleep(0.01)
    return time.monotonic() - start


def queue_waits(store: JobStore) -> float:
    settings = {"options": {}, "refine": False}
    long = store.submit("design", largest()["256 users, 512 vertices"], settings, "ann", "Long")
    seconds_until(lambda: long.id in store.workers().running)
    time.sleep(3)
    frame = {"snr_db": [3.0], "length": 1000, "frames": 1}
    quick = store.submit("simulate", load_preset("two-users"), frame, "bob", "Quick")
    beside = seconds_until(lambda: store.get(quick.id).status == "done")
    store.cancel(long.id, "ann")
    freed = seconds_until(lambda: not store.workers().running)
    print(f"A frame beside a long task is done in {beside:.2f} s; Cancel takes {freed:.2f} s")
    return max(beside, freed)


if __name__ == "__main__":
    os.environ["IDMA_WORKERS"] = "1"
    with warm_server() as (address, folder):
        waited, slowest = queue_waits(JobStore(folder)), slowest_requests(address)
    sys.exit(waited > MOST_WAIT_SECONDS or slowest > MOST_REQUEST_SECONDS)
