"""Reads tables of measurements as spreadsheets, scripts and AFF3CT write them."""

import csv
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from ..errors import InputError, quote
from ..numbers import parse_counts, parse_number
from .text import COMMENT

MAX_ROWS = 20_000
MAX_COLUMNS = 2000
MAX_LINE = 50_000
MAX_CHARACTERS = 1_000_000
PERCENT = 0.01

_DELIMITERS = ("\t", ";", "|", ",", " ")
_MISSING = ("", "nan", "na", "n/a", "-")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?(/\d+)?( ?db| ?%)?|nan", re.IGNORECASE)
_GROUPED_BY_COMMAS = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+")  # in thousands, such as 10,000
_QUANTITY = re.compile(r"(?<![^\W_])\d+(?:[.,]\d+)?[ _]*(?:%|percent|db)", re.IGNORECASE)
_SUMMARY = re.compile(r'[\s"|]*(?:totals?|sum|mean|average)"?(?:[,;|\t]|\s+[-\d])', re.IGNORECASE)
_UNIT = re.compile(r"[(\[]? ?(?:in )?(?:db|%|lin|linear|log10)? ?[)\]]?", re.IGNORECASE)


class ColumnPair(NamedTuple):
    """The indices of an x and a y column, and the x column's name."""

    x: int
    y: int
    x_name: str


class Heading(NamedTuple):
    """A column's title: `text` as written, and `name` in lower case with `_` between words.

    `quantities` are parts of the text such as `10%` or `3 dB`. They describe a curve, and do not
    give the column's unit.
    """

    text: str
    name: str
    quantities: tuple[str, ...] = ()

    def without_quantities(self) -> "Heading":
        """Return the heading in which any % or dB that is left is the column's unit."""
        if not self.quantities:
            return self
        text = _QUANTITY.sub(" ", self.text, count=len(self.quantities))
        return Heading(text, _name(text))

    def quantity_remarks(self) -> list[str]:
        """Return a sentence for each of the `quantities`, which says how it was read."""
        return [
            f"{quote(quantity)} was taken for part of a name; put a column's unit in brackets"
            for quantity in self.quantities
        ]


@dataclass(frozen=True)
class Table:
    """The cells of a table, as text.

    `headers` are the lines above the data that certainly match its columns, nearest first. `rows`
    are keyed by their line. The table is `titled` if there are any words above them.
    `remark_lines` are those among or below them that have a digit, and are no row or comment.
    """

    headers: list[list[Heading]]
    rows: dict[int, list[str]]
    titled: bool
    remark_lines: tuple[int, ...] = ()

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows.values()))

    def column(self, column: int) -> list[str]:
        return [cell_at(cells, column) for cells in self.rows.values()]

    def filled_lines(self, column: int) -> set[int]:
        """Return the lines on which a column has a value."""
        cells = zip(self.rows, self.column(column), strict=True)
        return {line for line, cell in cells if cell.lower() not in _MISSING}

    @cached_property
    def distinct_counts(self) -> list[int]:
        """How many different cells each column has."""
        return [len(set(self.column(i))) for i in range(self.width)]

    @cached_property
    def numeric_columns(self) -> set[int]:
        """The columns in which more than half of the values are numbers."""
        columns = set()
        for i in range(self.width):
            cells = [cell for cell in self.column(i) if cell.lower() not in _MISSING]
            if 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) > len(cells):
                columns.add(i)
        return columns

    def find(self, x_pattern: str, y_pattern: str, prefer: str = "") -> ColumnPair | None:
        """Return two columns whose names match these patterns, if a header has them.

        The names may share a prefix, as `dec_1_rho` and `dec_1_v` do. The first pair with no prefix
        or with the prefix `prefer` is taken, and else the first of all.
        """
        for header in self.headers:
            pairs = _pairs_by_prefix([heading.name for heading in header], x_pattern, y_pattern)
            for prefix, pair in pairs.items():
                if prefix in ("", prefer):
                    return pair
            if pairs:
                return next(iter(pairs.values()))
        return None

    def columns(self, text: str) -> list[int]:
        """Return, counted from 0, the columns that a text such as `1,3` counts from 1."""
        chosen = [int(number) - 1 for number in parse_counts(text, "columns")]
        if len(chosen) < 2 or not all(0 <= column < self.width for column in chosen):
            raise InputError("columns", f"must be two or more of 1 to {self.width}, x first")
        return chosen

    def ungrouped(self, columns: set[int]) -> Self:
        """Return the table without the commas that group thousands in these columns of counts.

        A count that cannot be grouped, such as `25000,000`, shows that the commas are decimal.
        """
        with_commas = [cell for i in columns for cell in self.column(i) if "," in cell]
        if not with_commas or not all(map(_GROUPED_BY_COMMAS.fullmatch, with_commas)):
            return self
        rows = {
            line: [cell.replace(",", "") if i in columns else cell for i, cell in enumerate(cells)]
            for line, cells in self.rows.items()
        }
        return replace(self, rows=rows)

    def pairs(self, x: int, y: int, y_unit: float = 1.0) -> dict[int, tuple[float, float]]:
        """Return the values of columns `x` and `y` by line, without the rows that lack a y.

        Each y is multiplied by `y_unit`, unless a % in its cell overrides that.
        """
        points = {}
        for line, cells in self.rows.items():
            x_text = cell_at(cells, x).replace(",", ".")
            y_text = cell_at(cells, y).replace(",", ".")
            if y_text.lower() in _MISSING:
                continue
            try:
                x_value = parse_number(x_text)
                y_value = parse_number(y_text.removesuffix("%"))
            except InputError as error:
                raise InputError("", f"line {line}: {error.message}") from None
            unit = PERCENT if y_text.endswith("%") else y_unit
            if unit != 1:
                y_value = float(f"{y_value * unit:.14g}")  # without the product's rounding error
            points[line] = x_value, y_value
        return points


def cell_at(cells: list[str], column: int) -> str:
    """Return a row's cell, which is empty if the row ends before that column."""
    return cells[column] if column < len(cells) else ""


def _pairs_by_prefix(names: list[str], x_pattern: str, y_pattern: str) -> dict[str, ColumnPair]:
    """Return the pairs of columns whose names are one prefix followed by these patterns."""
    pairs = {}
    for x, x_name in enumerate(names):
        match = re.fullmatch(rf"(\w+?_)??(?:{x_pattern})", x_name)
        if not match:
            continue
        prefix = match[1] or ""
        for y, y_name in enumerate(names):
            if re.fullmatch(f"(?:{prefix})(?:{y_pattern})", y_name):
                if prefix in pairs:
                    raise InputError("", f"names a column twice: {quote(' '.join(names))}")
                pairs[prefix] = ColumnPair(x, y, x_name)
    return pairs


def read_table(text: str) -> Table:
    """Return the table in a text. Closing remarks are skipped."""
    lines = text.splitlines()
    if (
        len(lines) > MAX_ROWS
        or max(map(len, lines), default=0) > MAX_LINE
        or len(text) > MAX_CHARACTERS
    ):
        raise InputError("", f"has over {MAX_ROWS:,} lines or {MAX_CHARACTERS:,} characters")
    delimiter, first, last = _locate_data(text, lines)
    if last > first and _SUMMARY.match(lines[last]) and not _SUMMARY.match(lines[last - 1]):
        last -= 1
    rows = {}
    for line_number, line in enumerate(lines[first : last + 1], first + 1):
        is_rule = not line.strip("-=_+|: ")
        if not (is_rule or _is_comment(line)) and (cells := _cells(line, delimiter)):
            rows[line_number] = cells
    width = len(rows[first + 1])
    widest = max(map(len, rows.values()))
    if widest > MAX_COLUMNS or widest * len(rows) > MAX_CHARACTERS:
        raise InputError("", f"has over {MAX_COLUMNS:,} columns or {MAX_CHARACTERS:,} cells")
    headers = _headers(lines[:first], delimiter, width)
    # A log of several runs may repeat its heading.
    above = {tuple(_cells(line, delimiter)) for line in lines[:first]}
    rows = {line_number: cells for line_number, cells in rows.items() if tuple(cells) not in above}
    most = max(map(len, headers), default=width)
    for line_number, cells in rows.items():
        if len(cells) > most or (delimiter == " " and len(cells) < width):
            raise InputError(
                "",
                f"line {line_number} has {len(cells)} cells, and those above have {most}; with "
                "decimal commas or gaps, separate the columns by semicolons",
            )
    titled = any(re.search(r"[^\W\d]", line) and not _is_comment(line) for line in lines[:first])
    remark_lines = [
        line_number
        for line_number, line in enumerate(lines[last + 1 :], last + 2)
        if re.search(r"\d", line) and not _is_comment(line)
    ]
    return Table(headers, rows, titled, tuple(remark_lines))


def _locate_data(text: str, lines: list[str]) -> tuple[str, int, int]:
    """Return the delimiter, and the indices of the first and the last line of data.

    The delimiter is the one that gives the most rows of numbers. Rows that are mostly labels count
    only if there are no others.
    """
    for share_of in (_numeric_share, _labelled_share):
        shares = {
            delimiter: [share_of(line, delimiter) for line in lines]
            for delimiter in _DELIMITERS
            if delimiter in text
        }
        # A row of data scores 1, plus the share of its cells that are numbers.
        scores = {key: sum(share + 1 for share in own if share) for key, own in shares.items()}
        best = max(scores, key=scores.__getitem__, default="")
        if data_lines := [i for i, share in enumerate(shares.get(best, ())) if share]:
            last_row = _cells(lines[data_lines[-1]], best)
            below = range(data_lines[-1] + 1, len(lines))
            mistyped = [i for i in below if _is_like_a_row(_cells(lines[i], best), last_row)]
            return best, data_lines[0], max(data_lines + mistyped)
    raise InputError("", "is empty, or holds no row of two numbers")


def _headers(above: list[str], delimiter: str, width: int) -> list[list[Heading]]:
    """Return the headers among the lines `above` data of `width` columns, nearest first.

    A line of units joins the names above it. Where spaces separate, the counts must agree.
    """
    headers: list[list[Heading]] = []
    units: list[str] = []
    typo = ""  # the message for a header that may be a mistyped first row
    by_spaces = delimiter == " "
    for i in reversed(range(len(above))):
        line = above[i].lstrip("#% ")
        if not re.search(r"\w|%", line):
            continue
        cells = _header_cells(line, delimiter, width)
        if not headers and all(map(_is_unit, cells)):
            if not by_spaces or len(cells) == width:
                units = cells
            elif re.search("%|lin|log", line.lower()):
                return []  # nothing says which column has that unit
            else:
                units = []
        elif len(cells) == width or (len(cells) > width and not by_spaces):
            if not _is_comment(above[i]):
                if typo:  # these are the real names, so that line was a row
                    raise InputError("", typo)
                if not headers and any(map(_NUMBER.fullmatch, cells)):
                    typo = f"line {i + 1}: {quote(above[i])} is neither names nor numbers"
                    if _NUMBER.fullmatch(cells[0]):
                        raise InputError("", typo)
            headers.append([heading_of(cell, cell_at(units, j)) for j, cell in enumerate(cells)])
            units = []
    return headers


def _header_cells(line: str, delimiter: str, width: int) -> list[str]:
    """Split a header. Where spaces separate, wider gaps may set apart names of several words."""
    if delimiter == " ":
        names = re.split(r"\s{2,}", line.strip())
        if len(names) == width:
            return names
    return _cells(line, delimiter)


def _is_unit(cell: str) -> bool:
    return bool(_UNIT.fullmatch(cell)) or cell.startswith("(") or cell == "-"


def _is_comment(line: str) -> bool:
    return bool(COMMENT.match(line.lstrip('" ')))


def _cells(line: str, delimiter: str) -> list[str]:
    """Split a line. Where spaces separate, a unit stays with the word before it."""
    if delimiter == " ":
        return re.sub(r"(?i)\s+(?=[(\[]|db\b|%)", "", line).split()
    if delimiter == "|":
        return [cell.strip() for cell in line.strip().split("|") if cell]
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter), [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _numeric_share(line: str, delimiter: str) -> float:
    """Return the share of a line's cells that are numbers, or 0 if it is no row of data."""
    is_number = [bool(_NUMBER.fullmatch(cell)) for cell in _cells(line, delimiter) if cell]
    numbers = is_number.count(True)
    if numbers < max(len(is_number) / 2, 2) or _is_comment(line):
        return 0.0
    if delimiter == " " and not all(is_number[:2]):
        return 0.0
    return numbers / len(is_number)


def _labelled_share(line: str, delimiter: str) -> float:
    """Return the share of numbers in a row that may start with labels, or be mostly labels."""
    cells = _cells(line, delimiter)
    numbers = [cell for cell in cells if _NUMBER.fullmatch(cell)]
    return len(numbers) / len(cells) if len(numbers) >= 2 and not _is_comment(line) else 0.0


def _is_like_a_row(cells: list[str], last_row: list[str]) -> bool:
    """Tell whether a line below the `last_row` looks like a mistyped row, and not a remark."""
    if len(cells) < 2:
        return False
    if _NUMBER.fullmatch(last_row[0]):
        return bool(_NUMBER.fullmatch(cells[0]) and re.search(r"\d", cells[1]))
    return len(cells) == len(last_row) and any(map(_NUMBER.fullmatch, cells))


def heading_of(title: str, unit: str = "") -> Heading:
    """Return the heading of a column's title, and of its cell in a line of units."""
    text = f"{title} {unit}".strip()
    return Heading(text, _name(text), tuple(_QUANTITY.findall(title)))


def _name(cell: str) -> str:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{3})", " ", cell)  # such as simBer, rawBER
    plain = parted.lower().replace("ρ", "rho").replace("%", " percent ").replace("₀", "0")
    return "_".join(re.findall(r"[^\W_]+", plain))
