"""Replies of callbacks whose outputs have names."""

from collections.abc import Mapping
from typing import Any

from dash import no_update


def update_only(outputs: Mapping[str, object], /, **values: Any) -> dict[str, Any]:
    """A reply that sets the outputs named in `values`, and leaves the other `outputs` unchanged."""
    return dict.fromkeys(outputs, no_update) | values
