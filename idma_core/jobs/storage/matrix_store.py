"""Large parity-check matrices, kept once on the server under their hash.

A code's JSON holds its matrix as `packed`, a compressed text. A scenario in a link, a request or a
job record holds the hash, as `stored`, in its place, and so stays small. Links rely on these files,
so none is ever removed.
"""

import hashlib
import re
import secrets
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...codes.kinds.matrix_code import MatrixCode, MatrixFacts
from ...errors import InputError
from ...scenario import Scenario

_INLINE_CHARACTERS = 8000  # of a packed matrix, up to which it stays in the scenario


class MatrixStore:
    """The matrices in `folder`. `check_room(bytes)` raises `InputError` if they do not fit."""

    def __init__(self, folder: Path, check_room: Callable[[int], None]) -> None:
        self._folder = folder
        self._check_room = check_room

    def by_reference(self, scenario: Scenario) -> dict[str, Any]:
        """The scenario's JSON, with each large matrix stored here and named by its hash."""
        data = scenario.to_json()
        for code in (user.get("code", {}) for user in data["users"]):
            if isinstance(code, dict) and len(code.get("packed", "")) > _INLINE_CHARACTERS:
                code["stored"] = self._keep(code.pop("packed"))
        return data

    def resolve(self, data: Any) -> Scenario:
        """The scenario in any decoded JSON, with the stored matrices that it names put back."""
        if isinstance(data, dict) and isinstance(data.get("users"), list):
            data = data | {"users": list(map(self._with_matrix, data["users"]))}
        return Scenario.parse(data)

    def facts(self, code: MatrixCode) -> MatrixFacts | None:
        """The facts that `keep_facts` stored for this matrix; `None` if there are none."""
        try:
            return MatrixFacts.model_validate_json(self._facts_file(code).read_bytes())
        except (OSError, ValueError):
            return None

    def keep_facts(self, code: MatrixCode, facts: MatrixFacts) -> None:
        self._write(self._facts_file(code), facts.model_dump_json())

    def _facts_file(self, code: MatrixCode) -> Path:
        return self._folder / f"{_digest(code.packed)}.facts"

    def size(self) -> int:
        """The bytes that the matrices take."""
        return sum(file.stat().st_size for file in self._folder.glob("*.matrix"))

    def _with_matrix(self, user: Any) -> Any:
        """A user's JSON, with the `packed` matrix in place of a `stored` name."""
        code = user.get("code") if isinstance(user, dict) else None
        if not isinstance(code, dict) or "stored" not in code:
            return user
        name = str(code["stored"])
        rest = {key: code[key] for key in code if key != "stored"}
        file = self._folder / f"{name}.matrix"
        if not (re.fullmatch("[0-9a-f]{64}", name) and file.is_file()):
            raise InputError(
                "matrix",
                "this link's matrix was uploaded to another server; open the link there, "
                "and bring the scenario over with Save",
            )
        if (packed := _sound_content(file)) is None:
            raise InputError(
                "matrix", "the server's copy of this matrix is damaged; upload the file again"
            )
        return user | {"code": rest | {"packed": packed}}

    def _keep(self, packed: str) -> str:
        """Store the matrix unless a sound copy is there, and return its name."""
        name = _digest(packed)
        if _sound_content(self._folder / f"{name}.matrix") is None:
            self._check_room(len(packed))
            self._write(self._folder / f"{name}.matrix", packed)
        return name

    def _write(self, file: Path, text: str) -> None:
        """Write the file whole or not at all."""
        draft = self._folder / secrets.token_hex(8)
        try:
            self._folder.mkdir(exist_ok=True)
            draft.write_text(text)
            draft.replace(file)
        except OSError as error:
            draft.unlink(missing_ok=True)
            raise InputError("", f"the server cannot keep this matrix: {error.strerror}") from None


@lru_cache(maxsize=32)
def _digest(packed: str) -> str:
    return hashlib.sha256(packed.encode()).hexdigest()


def _sound_content(file: Path) -> str | None:
    """The file's text; `None` if it is missing, or its hash is not its name."""
    try:
        status = file.stat()
        return _checked(file, status.st_mtime_ns, status.st_size)
    except OSError:
        return None


@lru_cache(maxsize=32)
def _checked(file: Path, _written: int, _size: int) -> str | None:
    """The text if its hash is the file's name. The time and size only key the cache."""
    packed = file.read_text(errors="replace")
    return packed if _digest(packed) == file.stem else None
