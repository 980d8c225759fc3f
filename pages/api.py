"""The two private routes behind assets/state.js and assets/pointer.js.

They are plain routes, not Dash callbacks: edits must be applied strictly in order, and a drag
cannot afford a pass through Dash's renderer for every frame.
"""

from flask import Blueprint, Response, request
from plotly.io.json import to_json_plotly

from idma_core.errors import InputError

from .edits import Edited, apply_edit
from .explore.view import live_view
from .workspace import Workspace, decode_link, encode_link

routes = Blueprint("idma", __name__)


@routes.post("/edit")
def commit_edit() -> Response:
    workspace, note = _edited()
    return _reply({"workspace": workspace.to_json(), "link": encode_link(workspace), "note": note})


@routes.post("/preview")
def preview_edit() -> Response:
    """What Explore would show after an edit that is still under the pointer."""
    return _reply(live_view(_edited().workspace))


@routes.errorhandler(InputError)
def explain(error: InputError) -> Response:
    return _reply({"error": error.message, "located": str(error)})


def _edited() -> Edited:
    try:
        body = request.get_json(silent=True)
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        raise InputError("", "the request is not a JSON object; reload the page")
    given = body.get("workspace")
    workspace = decode_link("") if given is None else Workspace.parse(given)
    return apply_edit(workspace, body.get("action"))


def _reply(content: object) -> Response:
    return Response(to_json_plotly(content), mimetype="application/json")
