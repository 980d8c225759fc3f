"""The dashboard. `gunicorn app:server` and `python app.py` both serve it from a checkout."""

from importlib import import_module
from pathlib import Path

# In a checkout `pages` is a top-level package; installed, it is `idma_web.pages`.
_site = import_module(".pages.site" if __package__ else "pages.site", __package__)

app = _site.build_app(__name__, Path(__file__).resolve().parent / "assets")
server = app.server


@server.get("/healthz")
def healthz() -> dict[str, object]:
    return {"status": "ok"}


if __name__ == "__main__":
    app.run(host="127.0.0.1", port=8050, debug=False)
