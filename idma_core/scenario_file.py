"""Scenario files: JSON text in, JSON text out."""

import json
from pathlib import Path

from .codes import alist
from .codes.matrix_code import MatrixCode
from .errors import InputError, quote
from .scenario import Scenario

MAX_BYTES = 8_000_000


def parse_scenario(content: bytes, folder: Path | None = None) -> Scenario:
    """Read a file's bytes: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    Matrix files are looked for only if a `folder` is given, which a server never does.
    """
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
    if folder is not None and isinstance(data.get("users"), list):
        for k, user in enumerate(data["users"]):
            code = user.get("code") if isinstance(user, dict) else None
            if isinstance(code, dict) and "matrix" in code:
                user["code"] = _load_matrix(code, folder, f"users[{k}].code.matrix")
    return Scenario.parse(data)


def _load_matrix(code: dict[str, object], folder: Path, field: str) -> MatrixCode:
    name = code["matrix"]
    if len(code) > 1 or not isinstance(name, str) or "\0" in name:
        raise InputError(field, f"must be a file name, and the code's only key, not {quote(code)}")
    try:
        with (folder / name).open("rb") as stream:
            graph = alist.parse_alist(stream.read(alist.MAX_BYTES + 1))
        return MatrixCode.from_graph(graph, Path(name).name)
    except OSError as error:
        where = "a matrix is looked for relative to the scenario file"
        raise InputError(field, f"{quote(name)}: {error.strerror}; {where}") from None
    except InputError as error:
        raise InputError(field, f"{quote(name)}: {error.message}") from None


def load_scenario(file: str | Path) -> Scenario:
    """Read a scenario file."""
    try:
        with Path(file).open("rb") as stream:
            return parse_scenario(stream.read(MAX_BYTES + 1), Path(file).parent)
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
