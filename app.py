"""The dashboard. `gunicorn app:server` and `python app.py` both serve it from a checkout."""

import gc
import os
from importlib import import_module
from pathlib import Path

from idma_core import InputError
from idma_core.jobs import served_store, worker_state

_DISPATCHER_START_SECONDS = 5.0  # how long a health check waits for the dispatcher to start

# In a checkout `pages` is a top-level package; installed, it is `idma_web.pages`.
_site = import_module(".pages.site" if __package__ else "pages.site", __package__)

app = _site.build_app(__name__, Path(__file__).resolve().parent / "assets")
server = app.server
gc.freeze()  # a full collection over all that was imported would stall every request


@server.get("/healthz")
def healthz() -> tuple[dict[str, object], int]:
    """Report the workers' state. While no job can run, answer 503 with the cause as `status`."""
    try:
        store = served_store()
        state = worker_state(store, patience=_DISPATCHER_START_SECONDS)
        queued = len(store.queued_ids())
        problem = "no dispatcher" if state == "stopped" else store.workers().problem
    except InputError as error:
        return {"status": error.message, "workers": "stopped", "queued": 0}, 503
    if problem:
        return {"status": problem, "workers": state, "queued": queued}, 503
    return {"status": "ok", "workers": state, "queued": queued}, 200


if app.config.routes_pathname_prefix != "/":
    server.add_url_rule(f"{app.config.routes_pathname_prefix}healthz", view_func=healthz)

# A server resumes unfinished jobs as it starts. A mere import starts no process.
if __name__ == "__main__" or os.environ.get("SERVER_SOFTWARE", "").startswith("gunicorn"):
    served_store()

if __name__ == "__main__":
    app.run(host="127.0.0.1", port=8050, debug=False)
