"""Scenario files: JSON text in, JSON text out."""

import json
from pathlib import Path

from .errors import InputError, quote
from .scenario import Scenario

MAX_BYTES = 8_000_000


def parse_scenario(content: bytes) -> Scenario:
    """Read a file's bytes: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if len(content) > MAX_BYTES:
        raise InputError("scenario", f"is larger than {MAX_BYTES // 10**6} MB")
    try:
        data = json.loads(content, object_pairs_hook=_without_repeated_keys)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError("scenario", f"is not valid JSON at {where}: {error.msg}") from None
    except UnicodeDecodeError:
        raise InputError("scenario", "is not Unicode text; save it as UTF-8") from None
    except (RecursionError, ValueError):
        raise InputError("scenario", "nests too deeply, or holds an enormous number") from None
    if not isinstance(data, dict):
        raise InputError("scenario", 'must be a JSON object with "snr_db" and "users"')
    return Scenario.parse(data)


def load_scenario(file: str | Path) -> Scenario:
    """Read a scenario file."""
    try:
        with Path(file).open("rb") as stream:
            return parse_scenario(stream.read(MAX_BYTES + 1))
    except OSError as error:
        raise InputError("scenario", f"cannot read {str(file)!r}: {error.strerror}") from None


def format_scenario(scenario: Scenario) -> str:
    """A file's text, with one line for each user and each vertex."""

    def entry(value: object) -> str:
        if isinstance(value, list):
            return "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        return json.dumps(value)

    lines = [f'  "{key}": {entry(value)}' for key, value in scenario.to_json().items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _without_repeated_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    data: dict[str, object] = {}
    for key, value in pairs:
        if key in data:
            raise InputError("scenario", f"the key {quote(key)} appears twice; keep one")
        data[key] = value
    return data
