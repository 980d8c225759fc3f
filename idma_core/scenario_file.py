"""Scenario files: JSON text in, JSON text out."""

import json
from pathlib import Path

from .codes.code import Code
from .errors import InputError, quote
from .formats.code_file import parse_code_file
from .formats.json_text import parse_json
from .formats.reading import Hints, Question
from .formats.text import read_file
from .formats.typed.code_text import require_code_text
from .formats.typed.distribution_text import parse_distribution
from .scenario import Scenario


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
        keys = [k for k in Hints.model_fields if k in others and not isinstance(others[k], list)]
        hints = Hints.parse({hint: others.pop(hint) for hint in keys})
        return parse_code_file(content, title, user, hints).code.replace(**others)
    except Question as question:
        answer = f'add "{question.key}" beside the file name, such as {quote(question.guess)}'
        raise InputError(key, f"{quote(name)}: {question.question}; {answer}") from None
    except InputError as error:
        raise InputError(key, f"{quote(name)}: {error.message}") from None


def format_scenario(scenario: Scenario) -> str:
    """A file's text, with one line for each user and each vertex."""

    def entry(value: object) -> str:
        if isinstance(value, list):
            return "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        return json.dumps(value)

    lines = [f'  "{key}": {entry(value)}' for key, value in scenario.to_json().items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"
