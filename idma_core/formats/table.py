"""Tables of measurements as spreadsheets, scripts and AFF3CT write them; and CSV out."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from ..errors import InputError, quote
from ..numbers import parse_counts, parse_number
from .text import COMMENT

MAX_ROWS = 20_000
MAX_LINE, MAX_CHARACTERS = 50_000, 1_000_000

_DELIMITERS = ("\t", ";", "|", ",", " ")
_MISSING = ("", "nan", "na", "n/a", "-")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?(/\d+)?( ?db| ?%)?|nan", re.IGNORECASE)
_UNIT = re.compile(r"[(\[]? ?(?:in )?(?:db|%|lin|linear|log10)? ?[)\]]?", re.IGNORECASE)


class Heading(NamedTuple):
    """As it is written, and in lower case with its words joined by `_`."""

    text: str
    name: str


@dataclass(frozen=True)
class Table:
    """`headers` are the lines above the data that certainly match its columns, nearest first.

    `rows` are keyed by their line. It is `titled` if there are any words above them.
    """

    headers: list[list[Heading]]
    rows: dict[int, list[str]]
    titled: bool

    @property
    def width(self) -> int:
        return max(map(len, self.rows.values()))

    def find(self, x: str, y: str, prefer: str = "") -> tuple[int, int, str] | None:
        """Two columns whose names match these patterns, and the first one's name.

        The names may share a prefix, as in a plot's data, and then `prefer` chooses among them.
        """
        for names in ([heading.name for heading in header] for header in self.headers):
            pairs = [
                (found[1] or "", i, j)
                for i, name in enumerate(names)
                if (found := re.fullmatch(rf"(\w+?_)??(?:{x})", name))
                for j, other in enumerate(names)
                if re.fullmatch(f"(?:{found[1] or ''})(?:{y})", other)
            ]
            if len({pair[0] for pair in pairs}) < len(pairs):
                raise InputError("", f"names a column twice: {quote(' '.join(names))}")
            chosen = [pair for pair in pairs if pair[0] in ("", prefer)] or pairs
            for _, i, j in chosen[:1]:
                return i, j, names[i]
        return None

    def columns(self, text: str) -> list[int]:
        """From numbers that count from 1, such as `1,3`."""
        chosen = [int(number) - 1 for number in parse_counts(text, "columns")]
        if len(chosen) < 2 or not all(0 <= column < self.width for column in chosen):
            raise InputError("columns", f"must be two or more of 1 to {self.width}, x first")
        return chosen

    def pairs(self, x: int, y: int, y_unit: float = 1.0) -> dict[int, tuple[float, float]]:
        """By line, without the rows that lack a y. A cell's own % overrides the `y_unit`."""
        found = {}
        for line, cells in self.rows.items():
            texts = [cells[i].replace(",", ".") if i < len(cells) else "" for i in (x, y)]
            if texts[1].lower() in _MISSING:
                continue
            try:
                first, second = parse_number(texts[0]), parse_number(texts[1].removesuffix("%"))
            except InputError as error:
                raise InputError("", f"line {line}: {error.message}") from None
            unit = 0.01 if texts[1].endswith("%") else y_unit
            found[line] = first, second if unit == 1 else float(f"{second * unit:.14g}")
        return found


def read_table(text: str) -> Table:
    """The delimiter is the one that gives the most rows of numbers. Closing remarks are skipped."""
    lines = text.splitlines()
    if (
        len(lines) > MAX_ROWS
        or max(map(len, lines), default=0) > MAX_LINE
        or len(text) > MAX_CHARACTERS
    ):
        raise InputError("", f"has over {MAX_ROWS:,} lines or {MAX_CHARACTERS:,} characters")
    shares = {own: [_share(line, own) for line in lines] for own in _DELIMITERS if own in text}
    delimiter = max(shares, key=lambda own: sum(x + 1 for x in shares[own] if x), default="")
    data = [i for i, share in enumerate(shares.get(delimiter, ())) if share]
    if not data:
        raise InputError("", "is empty, or holds no row of two numbers")
    last = max(
        i for i in range(data[-1], len(lines)) if i == data[-1] or _starts_row(lines[i], delimiter)
    )
    rows = {
        i: cells
        for i, line in enumerate(lines[data[0] : last + 1], data[0] + 1)
        if not _is_comment(line) and (cells := _cells(line, delimiter)) and line.strip("-=_+|: ")
    }
    width = len(rows[data[0] + 1])
    headers = _headers(lines[: data[0]], delimiter, width)
    most = max(map(len, headers), default=width)
    for line, cells in rows.items():
        if len(cells) > most or (delimiter == " " and len(cells) < width):
            raise InputError(
                "",
                f"line {line} has {len(cells)} cells, and those above have {most}; with decimal "
                "commas or gaps, separate the columns by semicolons",
            )
    titled = any(re.search(r"[^\W\d]", line) and not _is_comment(line) for line in lines[: data[0]])
    return Table(headers, rows, titled)


def _headers(above: list[str], delimiter: str, width: int) -> list[list[Heading]]:
    """A line of units joins the names above it. Where spaces separate, the counts must agree."""
    headers, units, slip = list[list[Heading]](), list[str](), ""
    for i in range(len(above) - 1, -1, -1):
        line = above[i].lstrip("#% ")
        cells = _cells(line, delimiter)
        if delimiter == " " and len(apart := re.split(r"\s{2,}", line.strip())) == width:
            cells = apart
        if not re.search(r"\w|%", line):
            continue
        if not headers and all(
            _UNIT.fullmatch(cell) or cell.startswith("(") or cell == "-" for cell in cells
        ):
            if delimiter == " " and len(cells) != width and re.search("%|lin|log", line.lower()):
                return []  # nothing says which column has that unit
            units = cells if delimiter != " " or len(cells) == width else []
        elif len(cells) == width or (len(cells) > width and delimiter != " "):
            if slip and not _is_comment(above[i]):  # a first row with a slip, under the real names
                raise InputError("", slip)
            if not (headers or _is_comment(above[i])) and any(map(_NUMBER.fullmatch, cells)):
                slip = f"line {i + 1}: {quote(above[i])} is neither names nor numbers"
                if _NUMBER.fullmatch(cells[0]):
                    raise InputError("", slip)
            texts = [
                f"{a} {b}".strip() for a, b in zip_longest(cells, units[: len(cells)], fillvalue="")
            ]
            headers, units = [*headers, [Heading(own, _name(own)) for own in texts]], []
    return headers


def _is_comment(line: str) -> bool:
    return bool(COMMENT.match(line.lstrip('" ')))


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return re.sub(r"(?i)\s+(?=[(\[]|db\b|%)", "", line).split()
    if delimiter == "|":
        return [cell.strip() for cell in line.strip().split("|") if cell]
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter), [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _share(line: str, delimiter: str) -> float:
    """Of its cells that are numbers, if it is a row of data; else 0."""
    numbers = [bool(_NUMBER.fullmatch(cell)) for cell in _cells(line, delimiter) if cell]
    is_data = sum(numbers) >= max(len(numbers) / 2, 2) and (delimiter != " " or all(numbers[:2]))
    return sum(numbers) / len(numbers) if is_data and not _is_comment(line) else 0.0


def _starts_row(line: str, delimiter: str) -> bool:
    """A last row with a slip in it must not pass for a remark."""
    cells = _cells(line, delimiter)
    return len(cells) > 1 and bool(_NUMBER.fullmatch(cells[0])) and bool(re.search(r"\d", cells[1]))


def _name(cell: str) -> str:
    plain = cell.lower().replace("ρ", "rho").replace("%", " percent ").replace("₀", "0")
    return "_".join(re.findall(r"[^\W_]+", plain))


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
