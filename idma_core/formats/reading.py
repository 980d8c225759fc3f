"""What every reader takes and gives: a file and its user's hints; a result or a question."""

import re
from collections.abc import Mapping, Sequence
from enum import IntEnum
from functools import cached_property
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field

from ..codes.code import Code
from ..errors import InputError
from ..model import Count, Model
from ..numbers import parse_count
from .labelled_log import read_labelled_log
from .number_rows import NumberRows, number_rows
from .table import Table, read_table
from .text import decode

Text = Annotated[str, Field(max_length=20_000)]
_PREVIEW_LINES = 8
_PREVIEW_WIDTH = 100
_PREVIEW_CHARACTERS = 100_000  # that are searched for those lines
_MOST_LISTED = 8  # items that `in_words` names
MAX_NAME = 200  # characters of a file's name that a code or a curve keeps


class Hints(Model):
    """What a file leaves unsaid. Each is also a flag of the commands (docs/formats.md).

    `lifting` is the block size Z, and `bits` the code's length n. `variable` names an array or a
    sheet. `columns` picks a table's columns, `group` says what tells its curves apart, and `curves`
    picks among those. `check` gives the check degrees or the rate, for a file of variable degrees.
    `heading` says whether a matrix's first line is skipped or is a row.
    """

    format: Text | None = None
    lifting: Annotated[Count, Field(ge=1, le=1_000_000)] | None = None
    bits: Annotated[Count, Field(ge=2, le=1_000_000)] | None = None
    punctured: Text | None = None
    transpose: Literal["yes", "no"] | None = None
    variable: Text | None = None
    columns: Text | None = None
    axis: Literal["snr", "ebn0", "esn0"] | None = None
    check: Text | None = None
    heading: Literal["skip", "row"] | None = None
    group: Text | None = None
    curves: Text | None = None

    @classmethod
    def from_texts(cls, texts: Mapping[str, str | None]) -> Self:
        """Return the hints that were typed as flags or into a form."""
        typed = {key: text.strip() for key, text in texts.items() if text is not None}
        counts = {key: parse_count(typed[key], key) for key in ("lifting", "bits") if key in typed}
        return cls.parse(typed | counts)


class Question(InputError):
    """The file can be read once the hint `key` is given: one of the `choices`, if there are any."""

    def __init__(
        self, key: str, question: str, guess: object, choices: Mapping[str, str] | None = None
    ) -> None:
        flags = [f"--{key} {value} for {name}" for value, name in (choices or {}).items()]
        answer = "; or ".join(flags) or f"--{key} {guess}, if that is right"
        super().__init__("", f"{question}. Give {answer}")
        self.key = key
        self.question = question
        self.guess = str(guess)
        self.choices = choices
        self.preview = ""  # the file's first lines, to show beside the question


def in_words(items: Sequence[object]) -> str:
    """Return a list as `a, b and c`. Of a long one, the rest is counted."""
    words = [str(item)[:_PREVIEW_WIDTH] for item in items[:_MOST_LISTED]]
    if len(items) > _MOST_LISTED:
        words.append(f"{len(items) - _MOST_LISTED:,} more")
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def counted(noun: str, items: Sequence[object]) -> str:
    """Return `line 3`, or `lines 3 and 4`."""
    return f"{noun}{'s' if len(items) > 1 else ''} {in_words(items)}"


class Fit(IntEnum):
    """How well a file's content fits a format."""

    NO = 0
    MAYBE = 1
    SURE = 2


class Reading(NamedTuple):
    """A file's code, and a phrase that says how it was read, such as "read as an alist"."""

    code: Code
    echo: str


class Source:
    """A file, parsed in each way at most once.

    If it is the CSV of one of our EXIT plots, `user`, counted from 0, picks the decoder's curve.
    """

    def __init__(self, content: bytes, name: str = "", user: int = 0) -> None:
        self.content = content
        self.name = name[:MAX_NAME]
        self.user = user
        self.remarks: Sequence[str] = ()  # sentences on where in a larger file this part was

    def part(self, text: str, remarks: Sequence[str]) -> "Source":
        """Return a sheet or a variable of this file, as a text file of the same name."""
        part = Source(text.encode(), self.name, self.user)
        part.remarks = remarks
        return part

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
        """The file's lines of whole numbers. Raises `InputError` if it holds anything else."""
        if isinstance(self._numbers, InputError):
            raise self._numbers
        return self._numbers

    @property
    def title_lines(self) -> tuple[int, ...]:
        """The lines of words that `rows` passes over."""
        return () if isinstance(self._numbers, InputError) else self._numbers.titles

    @cached_property
    def table(self) -> Table:
        return read_labelled_log(self.text) or read_table(self.text)

    def preview(self) -> str:
        """Return the file's first lines, with an ellipsis wherever something is left out."""
        start = self.text[:_PREVIEW_CHARACTERS].strip()
        lines = re.split(r"\r\n?|\n", start, maxsplit=_PREVIEW_LINES)
        shown = []
        for line in lines[:_PREVIEW_LINES]:
            shown.append(line[:_PREVIEW_WIDTH] + "…" if len(line) > _PREVIEW_WIDTH else line)
        if len(lines) > _PREVIEW_LINES:
            shown.append("…")
        return "\n".join(shown)
