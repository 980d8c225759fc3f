"""The flags that say what a file leaves unsaid, for every command that reads one."""

import functools
import inspect
from collections.abc import Callable
from contextvars import ContextVar
from typing import Annotated, Any

import typer

from ..errors import InputError
from ..formats.code_file import FORMATS
from ..formats.reading import Hints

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
}

given_hints: ContextVar[Hints | None] = ContextVar("hints", default=None)


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command with these flags too. Their values reach it as `given_hints`."""

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        try:
            given_hints.set(Hints.from_texts({key: arguments.pop(key) for key in _FLAGS}))
        except InputError as error:
            raise InputError(f"--{error.field}", error.message) from None
        command(**arguments)

    # typer finds a command's flags in its signature and its annotations.
    signature = inspect.signature(command)
    parameters = [*signature.parameters.values()]
    for key, (metavar, text) in _FLAGS.items():
        option = typer.Option(
            f"--{key}", metavar=metavar, help=text, rich_help_panel="Reading a file"
        )
        kind = inspect.Parameter.KEYWORD_ONLY
        parameters.append(
            inspect.Parameter(key, kind, default=None, annotation=Annotated[str | None, option])
        )
    with_flags.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags
