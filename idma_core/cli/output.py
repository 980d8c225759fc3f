"""What commands print: results on stdout, remarks on stderr."""

import codecs
import io
import json
import sys
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

import typer
from rich import box
from rich.console import Console
from rich.table import Table

_SIGNS = str.maketrans({"−": "-", "–": "-", "⁻": "^-", "·": "*", "×": "x", "→": "->", "─": "-"})
_UNWRAPPED_WIDTH = 10_000  # of a console so wide that rich never wraps a table


def print_json(result: Mapping[str, object]) -> None:
    typer.echo(json.dumps(result, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name in header:
        table.add_column(name, justify="right", no_wrap=True)
    for row in rows:
        table.add_row(*row)
    Console(markup=False, highlight=False, width=_UNWRAPPED_WIDTH).print(table)


def remark(text: str) -> None:
    """Print a line on stderr, so that it stays out of a redirected result."""
    typer.echo(text, err=True)


def as_sentence(phrase: str) -> str:
    """Return the phrase with a capital and a full stop."""
    return f"{phrase[0].upper()}{phrase[1:]}."


def print_file(content: str | bytes) -> None:
    """Print a file's content as UTF-8 whatever the terminal's encoding, to lose nothing."""
    typer.echo(content.encode() if isinstance(content, str) else content, nl=False)


def tolerate_any_encoding() -> None:
    """Make stdout and stderr spell out the letters that their encoding lacks.

    Redirected on Windows, the streams lack Greek letters.
    """
    codecs.register_error("spelt", _spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelt")


def _spelt(error: UnicodeError) -> tuple[str, int]:
    """Return ASCII for the character that could not be encoded, and where to go on."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK"):
        plain = name.split()[-1].lower().replace("lamda", "lambda")  # Unicode's own spelling
    else:
        decomposed = unicodedata.normalize("NFKD", letter.translate(_SIGNS))
        plain = decomposed.encode("ascii", "ignore").decode()
    return plain or "?", error.start + 1
