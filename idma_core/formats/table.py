"""Tables of measurements as spreadsheets, scripts and AFF3CT write them; and CSV out."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from ..errors import InputError, quote
from ..numbers import parse_number
from .text import COMMENT

MAX_ROWS = 20_000
MAX_LINE = 50_000

_DELIMITERS = ("\t", ";", "|", ",", " ")
_MISSING = ("", "nan", "na", "n/a", "-")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?(/\d+)?( ?db)?|nan", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """`headers` are the lines above the data that could name its columns, nearest first.

    Names are in lower case, with words joined by `_`. `rows` are keyed by their line.
    """

    headers: list[list[str]]
    rows: dict[int, list[str]]

    @property
    def width(self) -> int:
        return max(map(len, self.rows.values()))

    def find(self, x: str, y: str, prefer: str = "") -> tuple[int, int, str] | None:
        """Two columns whose names match these patterns, and the first one's name.

        The names may share a prefix, as in a plot's data, and then `prefer` chooses among them.
        """
        for names in self.headers:
            pairs = [
                (found[1] or "", i, j)
                for i, name in enumerate(names)
                if (found := re.fullmatch(rf"(\w+?_)??(?:{x})", name))
                for j, other in enumerate(names)
                if re.fullmatch(f"(?:{found[1] or ''})(?:{y})", other)
            ]
            if len({pair[0] for pair in pairs}) < len(pairs):
                raise InputError(
                    "", f"names a column twice, or in two ways: {quote(' '.join(names))}"
                )
            chosen = [pair for pair in pairs if pair[0] in ("", prefer)] or pairs
            if len(chosen) > 1 and chosen is pairs:
                raise InputError("", f"holds {len(pairs)} curves; keep the columns of one")
            for _, i, j in sorted(chosen)[:1]:
                return i, j, names[i]
        return None

    def pairs(self, x: int, y: int) -> dict[int, tuple[float, float]]:
        """By line. A row in which both cells are empty or `nan` is passed over."""
        found = {}
        for line, cells in self.rows.items():
            texts = [cells[i] if i < len(cells) else "" for i in (x, y)]
            if all(text.lower() in _MISSING for text in texts) or texts[1].lower() == "nan":
                continue
            try:
                first, second = (parse_number(text.replace(",", ".")) for text in texts)
            except InputError as error:
                raise InputError("", f"line {line}: {error.message}") from None
            found[line] = first, second
        return found


def read_table(text: str) -> Table:
    lines = text.splitlines()
    if len(lines) > MAX_ROWS or max(map(len, lines), default=0) > MAX_LINE:
        raise InputError("", f"has over {MAX_ROWS:,} lines, or one of over {MAX_LINE:,} characters")
    starts = (
        (i, delimiter)
        for i, line in enumerate(lines)
        for delimiter in _DELIMITERS
        if _is_data(line, delimiter)
    )
    first, delimiter = next(starts, (None, ""))
    if first is None:
        raise InputError("", "is empty, or holds no row of two numbers")
    rows = {
        i: cells
        for i, line in enumerate(lines[first:], first + 1)
        if not _is_comment(line) and (cells := _cells(line, delimiter))
    }
    width = len(rows[first + 1])
    headers: list[list[str]] = []
    for i in range(first - 1, -1, -1):
        cells = _cells(lines[i].lstrip("#% "), delimiter)
        if len(cells) >= max(width, 2):
            if not (headers or _is_comment(lines[i])) and any(map(_NUMBER.fullmatch, cells)):
                raise InputError(
                    "", f"line {i + 1}: {quote(lines[i])} is neither names nor numbers"
                )
            headers.append([_name(cell) for cell in cells])
    most = max(map(len, headers), default=width)
    for line, cells in rows.items():
        if len(cells) > most:
            raise InputError(
                "",
                f"line {line} has {len(cells)} cells, and those above have {most}; with decimal "
                "commas, separate the columns by semicolons",
            )
    return Table(headers, rows)


def _is_comment(line: str) -> bool:
    return bool(COMMENT.match(line.lstrip('" ')))


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return re.sub(r"(?i)\s+(?=[(\[]?db\b)", "", line).split()
    if delimiter == "|":
        return [cell.strip() for cell in line.split("|") if cell]
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter), [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_data(line: str, delimiter: str) -> bool:
    cells = [cell for cell in _cells(line, delimiter) if cell]
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    needed = len(cells) if delimiter == " " else 2 * len(cells) / 3
    return not _is_comment(line) and numbers >= max(needed, 2)


def _name(cell: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", cell.lower().replace("ρ", "rho")))


def format_csv(columns: Mapping[str, Sequence[float | None]], notes: Iterable[str] = ()) -> str:
    """For pgfplots with `col sep=comma`: plain names, `nan` for gaps, and `notes` as comments.

    Names and notes are reduced to characters that no spreadsheet takes for a formula.
    """
    names: list[str] = []
    for name in columns:
        plain = re.sub(r"^(?![A-Za-z])", "x", "_".join(re.findall(r"[A-Za-z0-9]+", name)))
        names.append(f"n{len(names)}_{plain}" if plain in names else plain)
    lines = ["# " + re.sub(r"[^\w .:=/+()-]", " ", note) for note in notes]
    rows = [
        ",".join("nan" if x is None or not math.isfinite(x) else repr(x) for x in row)
        for row in zip_longest(*columns.values())
    ]
    return "\n".join([*lines, ",".join(names), *rows]) + "\n"
