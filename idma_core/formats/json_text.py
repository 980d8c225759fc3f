"""Reads a JSON object from a file's bytes, with a limit on its depth and no repeated keys."""

import json
from typing import Any

from ..errors import InputError, quote
from .text import decode

MAX_DEPTH = 16


def parse_json(content: bytes, field: str) -> dict[str, Any]:
    """Parse a JSON object from bytes in UTF-8, -16, -32 or Windows-1252, perhaps gzipped.

    `field` is the name that an `InputError` gives the input, such as "scenario".
    """
    try:
        data = json.loads(decode(content, is_json=True), object_pairs_hook=_without_repeated_keys)
    except InputError as error:
        raise InputError(field, error.message) from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(field, f"is not valid JSON at {where}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(field, "nests too deeply, or holds an enormous number") from None
    if not isinstance(data, dict):
        raise InputError(field, 'must be a JSON object, such as {"snr_db": 0, "users": [...]}')
    if _nests_too_deeply(data):
        raise InputError(field, f"nests too deeply; {MAX_DEPTH} levels are the most")
    return data


def _nests_too_deeply(data: dict[str, Any]) -> bool:
    containers: list[Any] = [data]
    for _ in range(MAX_DEPTH):
        members: list[Any] = []
        for container in containers:
            members += container.values() if isinstance(container, dict) else container
        containers = [member for member in members if isinstance(member, dict | list)]
    return bool(containers)


def _without_repeated_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    data: dict[str, object] = {}
    for key, value in pairs:
        if key in data:
            raise InputError("", f"the key {quote(key)} appears twice; keep one")
        data[key] = value
    return data
