"""The environment variables that configure a server."""

import os
import re

from .errors import InputError, quote

PREFIX_VARIABLE = "IDMA_URL_PREFIX"


def url_prefix() -> str:
    """The path that the dashboard is served under: empty, or such as `/idma`."""
    path = os.environ.get(PREFIX_VARIABLE, "").strip().strip("/")
    if not re.fullmatch(r"[\w/-]*", path, re.ASCII):
        raise InputError("prefix", f"{quote(path)} may hold only letters, digits, -, _ and /")
    return f"/{path}" if path else ""
