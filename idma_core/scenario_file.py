"""Scenario files: JSON text in, JSON text out."""

import json
from pathlib import Path
from typing import Any

from .codes.code import Code
from .errors import InputError, quote
from .formats.code_file import parse_code_file
from .formats.json_text import parse_json
from .formats.reading import Hints, Question
from .formats.text import read_file
from .formats.typed.distribution_text import parse_distribution
from .scenario import Scenario
from .user import typed_code


def parse_scenario(content: bytes, folder: Path | None = None) -> Scenario:
    """Return the scenario in the bytes of a scenario file, or of any results file.

    Matrix and curve files are looked for only if a `folder` is given, which a server never does.
    """
    data = parse_json(content, "scenario")
    is_results_file = "points" in data and isinstance(data.get("scenario"), dict)
    if is_results_file:
        data = data["scenario"]
    # Whatever has the wrong type is left for `Scenario.parse` to refuse.
    users = data["users"] if isinstance(data.get("users"), list) else []
    is_bpsk = str(data.get("modulation")).strip().lower() == "bpsk"
    for k, user in enumerate(users):
        if not isinstance(user, dict):
            continue
        try:
            if isinstance(user.get("code"), str):
                user |= typed_code(user, bits_per_symbol=1 if is_bpsk else 2)
            elif isinstance(user.get("code"), dict):
                user["code"] = _resolve(user["code"], folder, k)
        except InputError as error:
            raise InputError(f"users[{k}].code.{error.field}".rstrip("."), error.message) from None
    return Scenario.parse(data)


def load_scenario(file: str | Path) -> Scenario:
    """Read a scenario file."""
    return parse_scenario(read_file(file, "scenario"), Path(file).parent)


def _resolve(code: dict[str, Any], folder: Path | None, user: int) -> Code | dict[str, Any]:
    """Return a code's JSON with its degrees parsed from text, or the code in the file it names."""
    if folder and ("matrix" in code or isinstance(code.get("curve"), str)):
        return _load_code(code, folder, user)
    typed_sides = [side for side in ("variable", "check") if isinstance(code.get(side), str)]
    return code | {side: parse_distribution(code[side]).fractions for side in typed_sides}


def _load_code(code: dict[str, object], folder: Path, user: int) -> Code:
    """Return the code in the file that `code` names, for the user of that index.

    Its other keys are fields of the code, or `Hints`: what the file leaves unsaid, such as its
    lifting size. A reader that lacks a hint raises a `Question`.
    """
    key = "matrix" if "matrix" in code else "curve"
    others = dict(code)
    name = others.pop(key)
    if not isinstance(name, str) or "\0" in name:
        raise InputError(key, f"must be a file name, not {quote(name)}")
    try:
        content = read_file(folder / name)
    except InputError as error:
        where = "a file is looked for relative to the scenario file"
        raise InputError(key, f"{error.message}; {where}") from None
    try:
        hints = {}
        for hint in Hints.model_fields:
            # A list, such as of punctured columns, is the code's own field.
            if hint in others and not isinstance(others[hint], list):
                hints[hint] = others.pop(hint)
        reading = parse_code_file(content, Path(name).name, user, Hints.parse(hints))
        return reading.code.replace(**others)
    except Question as question:
        answer = f'add "{question.key}" beside the file name, such as {quote(question.guess)}'
        raise InputError(key, f"{quote(name)}: {question.question}; {answer}") from None
    except InputError as error:
        raise InputError(key, f"{quote(name)}: {error.message}") from None


def format_scenario(scenario: Scenario) -> str:
    """Return a scenario file's text, with one line for each user and each vertex."""

    def entry(value: object) -> str:
        if isinstance(value, list):
            return "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        return json.dumps(value)

    lines = [f'  "{key}": {entry(value)}' for key, value in scenario.to_json().items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"
