"""Hands a file to the browser. Its name is always ours, and never a user's text."""

from dash import dcc, set_props


def layout() -> dcc.Download:
    return dcc.Download(id="download")


def download(filename: str, content: str | bytes) -> None:
    """Make the browser save a file. This works only inside a callback."""
    data = content.encode() if isinstance(content, str) else content
    set_props("download", {"data": dcc.send_bytes(data, filename)})
