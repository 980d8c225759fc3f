"""Large matrices, kept once on the server under their hash.

A scenario in a link, a request or a job record then holds `stored` in place of `packed`, and stays
small. Links rely on these files, so none is ever removed.
"""

import hashlib
import re
import secrets
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..scenario import Scenario

_INLINE_CHARACTERS = 8000


class MatrixStore:
    """`check_room` raises `InputError` if the store cannot take so many more bytes."""

    def __init__(self, folder: Path, check_room: Callable[[int], None]) -> None:
        self._folder, self._check_room = folder, check_room

    def by_reference(self, scenario: Scenario) -> dict[str, Any]:
        data = scenario.to_json()
        for code in (user.get("code", {}) for user in data["users"]):
            if isinstance(code, dict) and len(code.get("packed", "")) > _INLINE_CHARACTERS:
                code["stored"] = self._keep(code.pop("packed"))
        return data

    def resolve(self, data: Any) -> Scenario:
        """From any decoded JSON."""
        if isinstance(data, dict) and isinstance(data.get("users"), list):
            data = data | {"users": list(map(self._with_matrix, data["users"]))}
        return Scenario.parse(data)

    def size(self) -> int:
        return sum(file.stat().st_size for file in self._folder.glob("*.matrix"))

    def _with_matrix(self, user: Any) -> Any:
        code = user.get("code") if isinstance(user, dict) else None
        if not isinstance(code, dict) or "stored" not in code:
            return user
        name, rest = str(code["stored"]), {key: code[key] for key in code if key != "stored"}
        file = self._folder / f"{name}.matrix"
        if not (re.fullmatch("[0-9a-f]{64}", name) and file.is_file()):
            raise InputError(
                "matrix",
                "this link's matrix was uploaded to another server; open the link there, "
                "and bring the scenario over with Save",
            )
        return user | {"code": rest | {"packed": _read(file)}}

    def _keep(self, packed: str) -> str:
        name = _digest(packed)
        file, draft = self._folder / f"{name}.matrix", self._folder / secrets.token_hex(8)
        if not file.exists():
            self._check_room(len(packed))
            try:
                self._folder.mkdir(exist_ok=True)
                draft.write_text(packed)
                draft.replace(file)
            except OSError as error:
                draft.unlink(missing_ok=True)
                raise InputError(
                    "", f"the server cannot keep this matrix: {error.strerror}"
                ) from None
        return name


@lru_cache(maxsize=32)
def _digest(packed: str) -> str:
    return hashlib.sha256(packed.encode()).hexdigest()


@lru_cache(maxsize=32)
def _read(file: Path) -> str:
    return file.read_text(errors="replace")
