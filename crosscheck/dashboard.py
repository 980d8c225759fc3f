"""A real server with two workers, used over loopback as its pages use it, but with no browser."""

import atexit
import base64
import json
import os
import re
import secrets
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from idma_core import Scenario

from .case import RECEIVER_KEYS, Json, expect

_PATIENCE_SECONDS = 1800
_POLL_SECONDS = 0.2


class Dashboard:
    def __init__(self, environment: dict[str, str] | None = None) -> None:
        self._folder = tempfile.TemporaryDirectory()
        log = Path(self._folder.name, "log.txt")
        own = {"IDMA_DATA_DIR": self._folder.name, "IDMA_WORKERS": "2", "WEB_CONCURRENCY": "1"}
        with log.open("w") as output:
            self._server = subprocess.Popen(
                [sys.executable, "-m", "idma_core", "serve", "--port", "0"],
                env=os.environ | own | {"IDMA_NICE": "0"} | (environment or {}),
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        while not (found := re.search(r"http://127\.0\.0\.1:\d+", log.read_text())):
            expect(self._server.poll() is None, f"the server ended: {log.read_text()}")
            time.sleep(_POLL_SECONDS)
        self._address, self._cookie = found[0], f"idma_browser={secrets.token_hex(16)}"
        self._callbacks = self._request("/_dash-dependencies")

    def close(self) -> None:
        self._server.terminate()
        self._server.wait(60)
        self._folder.cleanup()

    def edit(self, workspace: Json | None, **action: object) -> Json:
        """The workspace after an edit, as a control would make it."""
        while "wait" in (reply := self._request("/_idma/edit", workspace=workspace, action=action)):
            time.sleep(_POLL_SECONDS)
        expect("workspace" in reply, f"the edit was refused: {reply}")
        return reply["workspace"]

    def open(self, scenario: Scenario) -> Json:
        content = base64.b64encode(json.dumps(scenario.to_json()).encode()).decode()
        return self.edit(None, op="open_file", content=content, name="scenario.json")

    def call(self, trigger: str, values: Json, output: str = "") -> Json:
        """Run the callback that this input sets off, and return what it changes, by component.

        `values` holds inputs and states, as `id.property`. `output` tells callbacks apart.
        """
        callback = next(
            own
            for own in self._callbacks
            if trigger in map(_name, own["inputs"]) and output in own["output"]
            if not own.get("clientside_function")
        )
        names = [] if callback.get("no_output") else callback["output"].strip(".").split("...")
        outputs = [dict(zip(("id", "property"), own.split(".", 1), strict=True)) for own in names]
        filled = {
            kind: [own | {"value": values.get(_name(own))} for own in callback[kind]]
            for kind in ("inputs", "state")
        }
        is_single = len(outputs) == 1 and not callback["output"].startswith("..")
        reply = self._request(
            "/_dash-update-component",
            output=callback["output"],
            outputs=outputs[0] if is_single else outputs,
            changedPropIds=[trigger],
            **filled,
        )
        return reply.get("response", {}) | reply.get("sideUpdate", {})

    def simulate(self, scenario: Scenario, snr_db: Sequence[float], run: Json) -> Json:
        """Choose the receiver, fill in the form of Simulate, and download the run's results."""
        workspace = self.open(scenario)
        for key in (key for key in RECEIVER_KEYS if key in run):
            name = "kind" if key == "receiver" else key
            workspace = self.edit(workspace, op="set_receiver", key=name, text=str(run[key]))
        form = run | {"snr_db": ", ".join(map(str, snr_db))}
        values = {f"run-{key}.value": "" if x is None else str(x) for key, x in form.items()}
        values |= {"workspace.data": workspace, "queue-run.n_clicks": 1}
        queued = self.call("queue-run.n_clicks", values)
        expect("shown-run" in queued, f"the run was not queued: {queued}")
        job, deadline = queued["shown-run"]["data"], time.monotonic() + _PATIENCE_SECONDS
        while True:
            saved = self.call("save-run.n_clicks", {"save-run.n_clicks": 1, "run-id.data": job})
            results = json.loads(base64.b64decode(saved["download"]["data"]["content"]))
            if results["complete"]:
                self._cookie = f"idma_browser={secrets.token_hex(16)}"  # each may keep only 200
                return results
            expect(time.monotonic() < deadline, "the run did not end")
            time.sleep(_POLL_SECONDS)

    def shown(self, workspace: Json, clock: str, component: str, **stores: object) -> str:
        """The text of a component that a `clock` keeps up to date, once nothing is pending."""
        values = {f"{name}.data": data for name, data in stores.items()}
        values |= {"workspace.data": workspace, "scenario.data": workspace["scenario"]}
        while True:
            changed = self.call(f"{clock}.n_intervals", values, component)
            if not changed[clock]["max_intervals"]:
                return text_of(changed[component]["children"])
            time.sleep(_POLL_SECONDS)

    def _request(self, route: str, **body: object) -> Any:
        headers = {"Content-Type": "application/json", "Cookie": self._cookie}
        data = json.dumps(body).encode() if body else None
        request = urllib.request.Request(self._address + route, data, headers)
        with urllib.request.urlopen(request, timeout=_PATIENCE_SECONDS) as response:
            return json.loads(response.read() or "{}")


@cache
def shared_dashboard() -> Dashboard:
    """One for the whole process, so that each run follows all those before it."""
    dashboard = Dashboard()
    atexit.register(dashboard.close)
    return dashboard


def text_of(children: Any) -> str:
    """What a tree of Dash components says."""
    if isinstance(children, list):
        return "".join(map(text_of, children))
    if isinstance(children, dict):
        return text_of(children["props"].get("children"))
    return "" if children is None else str(children)


def _name(dependency: Json) -> str:
    return f"{dependency['id']}.{dependency['property']}"
