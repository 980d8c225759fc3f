"""One transmitter of a scenario."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
from pydantic import Field, SerializeAsAny, ValidationError, field_validator

from .codes.code import Code
from .codes.kinds.table import parse_code
from .errors import InputError, quote
from .model import Count, Model, Number
from .theory.channels import antennas
from .theory.layering import MAX_LAYERS

MAX_REPEAT = 1024


class User(Model):
    """A transmitter. `power` is linear and relative to the other users; `layers` split it.

    `channel` has a row for each receive antenna, with an entry `[re, im]` for each of the user's
    antennas, and `power` is then that of each antenna. A lone `[re, im]` is a single gain.
    Each bit of the `code` is sent `repeat` times.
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

    @field_validator("code", mode="before")
    @classmethod
    def _choose_kind(cls, code: object) -> object:
        return code if code is None or isinstance(code, Code) else parse_code(code)
