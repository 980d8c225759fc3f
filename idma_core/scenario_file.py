"""Scenario files: JSON text in, JSON text out."""

import json
from pathlib import Path
from typing import Any

from .codes.code import Code
from .errors import InputError, quote
from .formats.code_text import require_code_text
from .formats.curve_file import parse_curve
from .formats.distribution_text import parse_distribution
from .formats.matrix_file import parse_matrix
from .formats.text import check_size, read_file
from .scenario import Scenario

MAX_DEPTH = 16


def parse_json(content: bytes, field: str) -> dict[str, Any]:
    """An object in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    try:
        data = json.loads(check_size(content), object_pairs_hook=_without_repeated_keys)
    except InputError as error:
        raise InputError(field, error.message) from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(field, f"is not valid JSON at {where}: {error.msg}") from None
    except UnicodeDecodeError:
        raise InputError(field, "is not Unicode text; save it as UTF-8") from None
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


def parse_scenario(content: bytes, folder: Path | None = None) -> Scenario:
    """A scenario file's bytes, or the scenario in a results file's.

    Matrix and curve files are looked for only if a `folder` is given, which a server never does.
    """
    data = parse_json(content, "scenario")
    if "points" in data and isinstance(data.get("scenario"), dict):
        data = data["scenario"]
    for k, user in enumerate(data["users"] if isinstance(data.get("users"), list) else ()):
        try:
            if isinstance(user, dict) and isinstance(user.get("code"), str):
                changes = require_code_text(user["code"]).changes
                if "code" not in changes or changes.get("repeat", 0) not in (
                    0,
                    user.get("repeat", changes.get("repeat")),
                ):
                    raise InputError("", 'must name a code; give its repetition once, as "repeat"')
                user |= changes
            elif isinstance(user, dict) and "code" in user:
                user["code"] = _resolve(user["code"], folder, k)
        except InputError as error:
            raise InputError(f"users[{k}].code.{error.field}".rstrip("."), error.message) from None
    return Scenario.parse(data)


def load_scenario(file: str | Path) -> Scenario:
    """Read a scenario file."""
    return parse_scenario(read_file(file, "scenario"), Path(file).parent)


def _resolve(code: object, folder: Path | None, user: int) -> object:
    """Degrees written as text, and the files that a code names."""
    if not isinstance(code, dict):
        return code
    if folder and ("matrix" in code or isinstance(code.get("curve"), str)):
        return _load_code(code, folder, user)
    texts = [side for side in ("variable", "check") if isinstance(code.get(side), str)]
    return code | {side: parse_distribution(code[side]).fractions for side in texts}


def _load_code(code: dict[str, object], folder: Path, user: int) -> Code:
    key = "matrix" if "matrix" in code else "curve"
    name, others = code[key], {other: code[other] for other in code if other != key}
    if not isinstance(name, str) or "\0" in name:
        raise InputError(key, f"must be a file name, not {quote(name)}")
    try:
        content, title = read_file(folder / name), Path(name).name
    except InputError as error:
        where = "a file is looked for relative to the scenario file"
        raise InputError(key, f"{error.message}; {where}") from None
    try:
        read = (
            parse_matrix(content, title) if key == "matrix" else parse_curve(content, title, user)
        )
    except InputError as error:
        raise InputError(key, f"{quote(name)}: {error.message}") from None
    return read.code.replace(**others)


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
