"""The field for the error rate to meet, which Match and Plan share.

It sends what is typed to `set_target`, a function of `pages.edits`.
"""

from typing import Any

from dash import Input, Output, callback, html

from ..workspace import read_workspace
from .controls import text_field


def target_field(messages: str) -> html.Div:
    """Its errors appear in the element with the id `messages`."""
    marker: dict[str, Any] = {"data-messages": messages}
    return html.Div(id="target-setting", **marker)


@callback(Output("target-setting", "children"), Input("workspace", "data"))
def show_target(data: object) -> list[Any]:
    label = "The error rate to meet, such as FER 1e-3, BLER 10%, BER 1e-5, or FER 1e-2 per user"
    text = read_workspace(data).view.target.as_text()
    return [
        html.Label("Target", htmlFor="target"),
        text_field("target", text, label, "set_target"),
    ]
