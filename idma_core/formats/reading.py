"""What every reader takes and gives: a file and its user's hints; a result or a question."""

import re
from collections.abc import Mapping
from enum import IntEnum
from functools import cached_property
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field

from ..codes.code import Code
from ..errors import InputError
from ..model import Count, Model
from ..numbers import parse_count
from .number_rows import NumberRows, number_rows
from .table import Table, read_table
from .text import decode

Text = Annotated[str, Field(max_length=20_000)]
_PREVIEW_LINES, _PREVIEW_WIDTH = 8, 100


class Hints(Model):
    """What a file leaves unsaid. Each is also a flag of the commands (docs/formats.md)."""

    format: Text | None = None
    lifting: Annotated[Count, Field(ge=1, le=1_000_000)] | None = None
    bits: Annotated[Count, Field(ge=2, le=1_000_000)] | None = None
    punctured: Text | None = None
    transpose: Literal["yes", "no"] | None = None
    variable: Text | None = None
    columns: Text | None = None
    axis: Literal["snr", "ebn0", "esn0"] | None = None
    check: Text | None = None

    @classmethod
    def from_texts(cls, texts: Mapping[str, str | None]) -> Self:
        given = {key: text.strip() for key, text in texts.items() if text is not None}
        counts = {key: parse_count(given[key], key) for key in {"lifting", "bits"} & given.keys()}
        return cls.parse({**given, **counts})


class Question(InputError):
    """The file can be read once the hint `key` is given: one of the `choices`, if there are any."""

    def __init__(
        self, key: str, question: str, guess: object, choices: Mapping[str, str] | None = None
    ) -> None:
        flags = [f"--{key} {value} for {name}" for value, name in (choices or {}).items()]
        answer = "; or ".join(flags) or f"--{key} {guess}, if that is right"
        super().__init__("", f"{question}. Give {answer}")
        self.key, self.question, self.guess, self.choices = key, question, str(guess), choices
        self.preview = ""


class Fit(IntEnum):
    """How well a file's content fits a format."""

    NO, MAYBE, SURE = range(3)


class Reading(NamedTuple):
    """`echo` says how the file was read."""

    code: Code
    echo: str


class Source:
    """A file, parsed in each way at most once. `user` picks a curve from a plot's data."""

    def __init__(self, content: bytes, name: str = "", user: int = 0) -> None:
        self.content, self.name, self.user = content, name[:200], user

    @cached_property
    def text(self) -> str:
        return decode(self.content)

    @cached_property
    def _numbers(self) -> NumberRows | InputError:
        try:
            return number_rows(self.text)
        except InputError as error:
            return error

    @property
    def rows(self) -> NumberRows:
        """Its lines of whole numbers, or `InputError` if it holds anything else."""
        if isinstance(self._numbers, InputError):
            raise self._numbers
        return self._numbers

    @cached_property
    def table(self) -> Table:
        return read_table(self.text)

    def preview(self) -> str:
        lines = re.split(r"\r\n?|\n", self.text[:100_000].strip(), maxsplit=_PREVIEW_LINES)
        shown = [
            line[:_PREVIEW_WIDTH] + "…" * (len(line) > _PREVIEW_WIDTH)
            for line in lines[:_PREVIEW_LINES]
        ]
        return "\n".join(shown + ["…"] * (len(lines) > _PREVIEW_LINES))
