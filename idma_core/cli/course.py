"""`idma course`: the lessons as static files."""

from pathlib import Path
from typing import Annotated

import typer

from .output import remark


def course(
    folder: Annotated[Path, typer.Option("--output", "-o", help="The folder to write into.")],
) -> None:
    """Write the lessons as static files that need no server and no network."""
    from ..api.teaching import course as write_course  # loads numba

    index = write_course(folder)
    remark("Open this file in a browser, or copy its folder to any web space:")
    typer.echo(index)
