"""One transmitter of a scenario."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field, SerializeAsAny, ValidationError, field_validator, model_validator

from .codes.code import Code
from .codes.kinds.table import parse_code
from .errors import InputError, quote
from .formats.typed.code_text import require_code_text
from .model import Count, Model, Number
from .theory.channels import antennas
from .theory.layering import MAX_LAYERS

MAX_REPEAT = 1024


class User(Model):
    """A transmitter. `power` is linear and relative to the other users; `layers` split it.

    `channel` has a row for each receive antenna, with an entry `[re, im]` for each of the user's
    antennas, and `power` is then that of each antenna. A lone `[re, im]` is a single gain.
    Each bit of the `code` is sent `repeat` times. A code may be typed, as in "5g k=256 n=2048".
    """

    power: Annotated[Number, Field(gt=0)]
    layers: Annotated[Count, Field(ge=1, le=MAX_LAYERS)] = 1
    channel: tuple[tuple[tuple[Number, Number], ...], ...] | None = None
    code: SerializeAsAny[Code] | None = None
    repeat: Annotated[Count, Field(ge=1, le=MAX_REPEAT, exclude_if=lambda times: times == 1)] = 1

    @property
    def antennas(self) -> int:
        return len(self.channel[0]) if self.channel else 1

    @property
    def streams(self) -> int:
        """The codewords that the user sends side by side."""
        return self.layers * self.antennas

    @field_validator("channel", mode="wrap")
    @classmethod
    def _check_channel(cls, given: Any, validate: Callable[[Any], Any]) -> Any:
        """Take a complex numpy matrix and a lone gain too."""
        if isinstance(given, np.ndarray) and given.ndim == 2:
            given = antennas.to_entries(given)
        elif isinstance(given, list | tuple) and given and isinstance(given[0], int | float):
            given = [[given]]
        try:
            entries = validate(given)
        except ValidationError:
            raise InputError(
                "",
                f"must be rows of finite entries [re, im], such as [[[1, 0]]], not {quote(given)}",
            ) from None
        if entries is not None:
            antennas.check_matrix(entries)
        return entries

    @model_validator(mode="before")
    @classmethod
    def _read_typed_code(cls, given: object) -> object:
        if not (isinstance(given, dict) and isinstance(given.get("code"), str)):
            return given
        # The text may give its length in channel uses, whose bits depend on the modulation.
        stated = {key: given[key] for key in ("code", "repeat") if given.get(key, 1) != 1}
        try:
            with_bpsk, with_qpsk = (typed_code(stated, bits) for bits in (1, 2))
        except InputError as error:
            raise InputError("code", error.message) from None
        if with_bpsk != with_qpsk:
            raise InputError("code", "must give its length in bits, since a user has no modulation")
        return given | with_qpsk

    @field_validator("code", mode="before")
    @classmethod
    def _choose_kind(cls, code: object) -> object:
        return code if code is None or isinstance(code, Code) else parse_code(code)


def typed_code(user: Mapping[str, Any], bits_per_symbol: int) -> dict[str, Any]:
    """Return the `code`, and perhaps the `repeat`, of a user whose code is given as text."""
    changes = require_code_text(user["code"], bits_per_symbol=bits_per_symbol).changes
    repeat = changes.get("repeat")
    contradicts = repeat and "repeat" in user and user["repeat"] != repeat
    if "code" not in changes or contradicts:
        raise InputError("", 'must name a code; give its repetition once, as "repeat"')
    return changes


def check_antennas(users: Sequence[User], has_fading: bool) -> None:
    """Raise `InputError` unless the users' channel matrices go together."""
    rows = [len(user.channel or ()) for user in users]
    if has_fading:
        raise InputError(
            "fading",
            "draws the gains, so no user may have a fixed channel matrix; remove the matrices "
            "and set receive_antennas, or remove the fading",
        )
    for k, count in enumerate(rows):
        if count != max(rows):
            raise InputError(
                f"users[{k}].channel",
                f"has {count or 'no'} rows, and user {rows.index(max(rows)) + 1}'s has "
                f"{max(rows)}; give every user a row for each receive antenna",
            )
    has_several_antennas = max(rows) > 1 or any(user.antennas > 1 for user in users)
    if has_several_antennas and len(rows) > antennas.MAX_USERS:
        raise InputError(
            "users",
            f"{len(rows)} are too many for several antennas; the most is {antennas.MAX_USERS}",
        )
