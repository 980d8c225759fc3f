"""The base of the values that are kept as JSON files."""

import json
from pathlib import Path
from typing import Any

from .errors import InputError, quote
from .model import Model


class Savable(Model):
    def to_json(self) -> dict[str, Any]:
        """The content of the value's file."""
        return self.model_dump(mode="json")

    def save(self, file: str | Path) -> None:
        """Write the JSON file that `load_results`, or for a scenario `load_scenario`, reads."""
        write_file(file, json.dumps(self.to_json()).encode())


def write_file(file: str | Path, content: bytes, field: str = "file") -> None:
    """Write a file, or raise an `InputError` about the `field` that named it."""
    try:
        Path(file).write_bytes(content)
    except OSError as error:
        raise InputError(field, f"cannot write {quote(str(file))}: {error.strerror}") from None
