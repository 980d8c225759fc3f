"""Gives a command a group of flags that several commands share."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Annotated, Any

import typer

from ..errors import InputError


def with_flags(
    command: Callable[..., None],
    flags: Mapping[str, tuple[str, str]],
    panel: str,
    read: Callable[[dict[str, str | None]], object],
) -> Callable[..., None]:
    """Return the command with these `flags`, each with a placeholder and a help, under a heading.

    Their texts go to `read` before the command runs.
    """

    @functools.wraps(command)
    def extended(**arguments: Any) -> None:
        try:
            read({key: arguments.pop(key) for key in flags})
        except InputError as error:
            raise InputError(f"--{error.field}", error.message) from None
        command(**arguments)

    # typer finds a command's flags in its signature and its annotations.
    signature = inspect.signature(command)
    parameters = [*signature.parameters.values()]
    for key, (metavar, text) in flags.items():
        option = typer.Option(f"--{key}", metavar=metavar, help=text, rich_help_panel=panel)
        kind = inspect.Parameter.KEYWORD_ONLY
        parameters.append(
            inspect.Parameter(key, kind, default=None, annotation=Annotated[str | None, option])
        )
    extended.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    extended.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return extended
