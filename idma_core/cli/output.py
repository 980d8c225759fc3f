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


def print_json(result: Mapping[str, object]) -> None:
    typer.echo(json.dumps(result, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name in header:
        table.add_column(name, justify="right", no_wrap=True)
    for row in rows:
        table.add_row(*row)
    Console(markup=False, highlight=False, width=10_000).print(table)


def remark(text: str) -> None:
    typer.echo(text, err=True)


def print_file(content: str | bytes) -> None:
    """A file's content, as UTF-8 whatever the terminal's encoding, so that nothing is lost."""
    typer.echo(content.encode() if isinstance(content, str) else content, nl=False)


def tolerate_any_encoding() -> None:
    """Redirected on Windows, the streams lack Greek letters. Those are then spelt out."""
    codecs.register_error("spelt", _spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelt")


def _spelt(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    name = unicodedata.name(letter, "")
    plain = (
        unicodedata.normalize("NFKD", letter.translate(_SIGNS)).encode("ascii", "ignore").decode()
    )
    if name.startswith("GREEK"):
        plain = name.split()[-1].lower().replace("lamda", "lambda")
    return plain or "?", error.start + 1
