"""Thirty browsers drag a vertex of case-3 at once, while simulations fill the queue.

Each sends its next position as soon as it has a reply, at most 60 times a second, as the page does.
The load is made on the same cores. Every two seconds a browser lets go, which redraws its page.
"""

import asyncio
import json
import sys
import time
import urllib.request

import numpy as np

from idma_core import load_preset
from idma_core.jobs.storage.store import JobStore

from ._server import warm_server

BROWSERS, SECONDS, TARGET_MS = 30, 20, 150
SCENARIO = load_preset("case-3")


def redraw_requests(address: str, workspace: dict) -> list[dict]:
    """What Dash asks for on Explore when the workspace changes."""
    requests = []
    for callback in json.load(urllib.request.urlopen(f"{address}/_dash-dependencies")):
        output = callback["output"]
        if any(name in output for name in ("field-plot", "user-fields", "antenna-fields")):
            parts = (part.split(".") for part in output.strip(".").split("..."))
            outputs = [{"id": name, "property": prop} for name, prop in parts]
            inputs = [{"id": "workspace", "property": "data", "value": workspace}]
            requests.append({"output": output, "outputs": outputs, "inputs": inputs})
    return requests


async def browse(port: int, seed: int, workspace: dict, redraws: list[dict]) -> list[float]:
    """The seconds that each update took; infinite for an error."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)

    async def post(route: str, content: dict) -> float:
        body, start = json.dumps(content).encode(), time.perf_counter()
        head = f"POST /{route} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
        writer.write(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
        headers = (await reader.readuntil(b"\r\n\r\n")).lower()
        reply = await reader.readexactly(int(headers.split(b"content-length:")[1].split()[0]))
        good = headers.split()[1] == b"200" and not reply.startswith(b'{"error"')
        return time.perf_counter() - start if good and b"page-message" not in reply else np.inf

    rng, times, end = np.random.default_rng(seed), [], time.monotonic() + SECONDS
    release = time.monotonic() + 2 * rng.random()
    while time.monotonic() < end:
        action = {"op": "drag_vertex", "index": 1, "to": dict(enumerate(rng.random(2)))}
        times.append(await post("_idma/preview", {"workspace": workspace, "action": action}))
        await asyncio.sleep(max(1 / 60 - times[-1], 0))
        if time.monotonic() > release:
            times.append(await post("_idma/edit", {"workspace": workspace, "action": action}))
            times += [await post("_dash-update-component", request) for request in redraws]
            release += 2
    writer.close()
    return times


async def main() -> bool:
    with warm_server() as (address, folder):
        store = JobStore(folder)
        settings = {"snr_db": [0.5], "length": 10_000, "frames": 1_000_000}
        for i in range(store.limits.queued):
            store.submit("simulate", SCENARIO, settings, f"browser {i % BROWSERS}", "Load")
        workspace, port = {"scenario": SCENARIO.to_json()}, int(address.rpartition(":")[2])
        redraws = redraw_requests(address, workspace)
        time.sleep(10)
        each = await asyncio.gather(*(browse(port, i, workspace, redraws) for i in range(BROWSERS)))
        started = sum(store.get(job).progress > 0 for job in store.queued_ids())
    times = 1000 * np.concatenate(each)
    median, slow = np.quantile(times, [0.5, 0.95], method="nearest")
    print(f"{len(times):,} updates, {np.isinf(times).sum()} errors; {started} simulations advanced")
    print(f"median {median:.0f} ms, 95% within {slow:.0f} ms (target {TARGET_MS} ms)")
    return slow <= TARGET_MS and np.isfinite(times).all()


if __name__ == "__main__":
    sys.exit(not asyncio.run(main()))
