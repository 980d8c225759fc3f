"""JSON from a file, within limits."""

import json
from typing import Any

from ..errors import InputError, quote
from .text import decode

MAX_DEPTH = 16


def parse_json(content: bytes, field: str) -> dict[str, Any]:
    """An object in any encoding that `decode` takes."""
    try:
        data = json.loads(decode(content, plain=False), object_pairs_hook=_without_repeated_keys)
    except InputError as error:
        raise InputError(field, error.message) from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(field, f"is not valid JSON at {where}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(field, "nests too deeply, or holds an enormous number") from None
    if not isinstance(data, dict):
        raise InputError(field, 'must be a JSON object, such as {"snr_db": 0, "users": [...]}')
    level: list[Any] = [data]
    for _ in range(MAX_DEPTH):
        inner = (item for x in level for item in (x.values() if isinstance(x, dict) else x))
        level = [item for item in inner if isinstance(item, dict | list)]
    if level:
        raise InputError(field, f"nests too deeply; {MAX_DEPTH} levels are the most")
    return data


def _without_repeated_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    data: dict[str, object] = {}
    for key, value in pairs:
        if key in data:
            raise InputError("scenario", f"the key {quote(key)} appears twice; keep one")
        data[key] = value
    return data
