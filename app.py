"""The dashboard. `gunicorn app:server` and `python app.py` both serve it from a checkout."""

import os
from importlib import import_module
from pathlib import Path

from idma_core.jobs import served_store, worker_state

# In a checkout `pages` is a top-level package; installed, it is `idma_web.pages`.
_site = import_module(".pages.site" if __package__ else "pages.site", __package__)

app = _site.build_app(__name__, Path(__file__).resolve().parent / "assets")
server = app.server


@server.get("/healthz")
def healthz() -> tuple[dict[str, object], int]:
    """503 while no dispatcher runs the jobs."""
    store = served_store()
    state = worker_state(store, patience=5.0)
    healthy = state != "stopped"
    status = "ok" if healthy else "no dispatcher"
    report = {"status": status, "workers": state, "queued": len(store.queued_ids())}
    return report, 200 if healthy else 503


if app.config.routes_pathname_prefix != "/":
    server.add_url_rule(f"{app.config.routes_pathname_prefix}healthz", view_func=healthz)

# A server resumes unfinished jobs as it starts. A mere import starts no process.
if __name__ == "__main__" or os.environ.get("SERVER_SOFTWARE", "").startswith("gunicorn"):
    served_store()

if __name__ == "__main__":
    app.run(host="127.0.0.1", port=8050, debug=False)
