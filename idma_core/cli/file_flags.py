"""The flags that say what a file leaves unsaid, for every command that reads one."""

from collections.abc import Callable
from contextvars import ContextVar

from ..formats.code_file import FORMATS
from ..formats.reading import Hints
from .extra_flags import with_flags

# Each flag's placeholder and help.
_FLAGS = {
    "format": ("NAME", f"One of {', '.join(FORMATS)}."),
    "lifting": ("Z", "The block size of a table of shifts."),
    "bits": ("N", "The code's length, for an address table."),
    "punctured": ("COLUMNS", "Those not sent, counted from 1, such as 1-384."),
    "transpose": ("yes|no", "Whether the file holds the transpose of H."),
    "variable": ("NAME", "The variable of a MAT-file, or the sheet of a workbook."),
    "columns": ("X,Y", "Which of a table's columns to use, counted from 1."),
    "axis": ("snr|ebn0|esn0", "What error rates are listed against."),
    "check": ("DEGREES", "The checks for a file of variable degrees, such as 6 or rate=1/2."),
    "heading": ("skip|row", "Whether a matrix's first line of numbers is a heading, or a row."),
    "group": ("COLUMNS", "Those that tell a long table's curves apart; or order, or none."),
    "curves": ("NUMBERS", "Which of a file's curves to take, counted from 1, such as 1-4,9."),
}

given_hints: ContextVar[Hints | None] = ContextVar("hints", default=None)


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command with these flags too. Their values reach it as `given_hints`."""
    return with_flags(
        command, _FLAGS, "Reading a file", lambda texts: given_hints.set(Hints.from_texts(texts))
    )
