"""The private routes behind the scripts in assets/.

They are plain routes, not Dash callbacks: edits must be applied strictly in order, and a drag
cannot afford a pass through Dash's renderer for every frame.

The workspace is all the state of a browser tab. An edit is a named change to it, which a request
holds as its `action`.
"""

import base64
from functools import lru_cache

import orjson
from flask import Blueprint, Response, request

from idma_core import InputError
from idma_core.formats import Question
from idma_core.plotting.data import figure_csv
from idma_core.plotting.export import figure_file

from .edits import Edited, apply_edit
from .explore.view import live_view
from .messages import explain
from .python_lines import python_lines
from .widgets.shared_results import Pending
from .workspace import Workspace, decode_link, encode_link

_MAX_CACHED_BYTES = 200_000  # a larger workspace is parsed anew, which bounds the cache's memory

routes = Blueprint("idma", __name__)


@routes.post("/edit")
def commit_edit() -> Response:
    """Apply an edit, and reply with the new workspace and its link.

    Its `note` is a remark to show beside the control. If the edit needs a background job, the reply
    holds `wait` instead. The browser then polls `/ready` with the `awaited` workspace, and sends
    the edit again.
    """
    try:
        workspace, note = _apply_requested_edit()
    except Pending as pending:
        return _reply({"wait": str(pending), "awaited": _body().get("workspace")})
    if reason := _reason_to_wait(workspace):
        return _reply({"wait": reason, "awaited": workspace.to_json()})
    return _reply({"workspace": workspace.to_json(), "link": encode_link(workspace), "note": note})


@routes.post("/ready")
def is_ready() -> Response:
    """Reply with `wait`: what the workspace still waits for, or an empty text."""
    return _reply({"wait": _reason_to_wait(Workspace.parse(_body().get("workspace")))})


def _reason_to_wait(workspace: Workspace) -> str:
    """Why some code's rate is not known yet; empty if all are known."""
    try:
        for user in workspace.scenario.users:
            if user.code:
                _ = user.code.rate  # raises `Pending` while a large matrix's rank is being found
    except Pending as pending:
        return str(pending)
    return ""


@routes.post("/preview")
def preview_edit() -> Response:
    """Reply with what the Explore page would show after an edit that is still under the pointer."""
    return _reply(live_view(_apply_requested_edit().workspace))


@routes.post("/csv")
def plot_data() -> Response:
    """Reply with the posted traces as CSV."""
    return _reply({"csv": figure_csv(_body())})


@routes.post("/figure")
def plot_file() -> Response:
    """Reply with the posted figure, redrawn for print, as a file in base64.

    `form` is the file's extension, and `columns` its width: one or two columns of a paper.
    """
    body = _body()
    content = figure_file(body.get("figure"), body.get("form"), body.get("columns"))
    return _reply({"file": base64.b64encode(content).decode()})


@routes.post("/python")
def plot_program() -> Response:
    """Reply with the Python lines that repeat a plot's result. `job` is its run's or sweep's id."""
    body = _body()
    workspace = Workspace.parse(body.get("workspace"))
    return _reply({"python": python_lines(workspace, str(body.get("plot")), body.get("job"))})


@routes.errorhandler(InputError)
def refuse(error: InputError) -> Response:
    """Reply with the error as a sentence, and with the question if a file left something unsaid."""
    # An edit that opens a file has it as the argument `content`.
    subject = "this file" if b'"content"' in request.get_data() else "this entry"
    reply: dict[str, object] = {"error": explain(error, subject)}
    if isinstance(error, Question):
        keys = ("key", "question", "guess", "choices", "preview")
        reply["question"] = {key: getattr(error, key) for key in keys}
    return _reply(reply)


def _body() -> dict[str, object]:
    """The request's JSON object."""
    try:
        body = orjson.loads(request.get_data()) if request.is_json else None
    except orjson.JSONDecodeError:
        body = None
    if not isinstance(body, dict):
        raise InputError("", "the request is not a JSON object; reload the page")
    return body


def _apply_requested_edit() -> Edited:
    """The request's workspace after the request's action."""
    body = _body()
    try:
        text = orjson.dumps(body.get("workspace"))
    except orjson.JSONEncodeError:
        raise InputError("", "the request nests too deeply; reload the page") from None
    read = _cached_workspace if len(text) < _MAX_CACHED_BYTES else _parse_workspace
    return apply_edit(read(text), body.get("action"))


def _parse_workspace(text: bytes) -> Workspace:
    """The workspace in this JSON. A page that has none yet sends null, for the first preset."""
    return decode_link("") if text == b"null" else Workspace.parse(orjson.loads(text))


# A drag sends the same workspace again and again.
_cached_workspace = lru_cache(maxsize=128)(_parse_workspace)


def _reply(content: object) -> Response:
    return Response(orjson.dumps(content), mimetype="application/json")
