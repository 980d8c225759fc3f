"""Parts the rows of a long table into curves, and lets the user choose among many.

A `Question` is an error that asks the user for one of the `Hints`. The hint `group` says what parts
the curves: "none", "order" for wherever x starts again, or columns such as "1,4".
"""

import re
import unicodedata
from collections.abc import Collection, Sequence
from itertools import combinations
from typing import TypeVar

from ...errors import InputError, quote
from ...numbers import parse_counts
from ..reading import Hints, Question, in_words
from ..table import Heading, Table, cell_at
from .columns import has

Groups = dict[str, list[int]]  # each curve's name, and the lines of its rows
Curve = TypeVar("Curve")

# Headings of columns whose words name a curve, wherever they stand.
_LABEL = (
    r"label|name|legend|curve|series|case|code|decoder|detector|receiver|scheme|method|algo\w*|"
    r"modulation|mod|channel"
)
# Chosen by trial.
_MOST_CANDIDATES = 20  # columns that are tried as labels
_MOST_CHOICES = 6


def group_rows(
    table: Table,
    header: list[Heading],
    x: int,
    lines: list[int],
    measured: Collection[int],
    hints: Hints,
) -> tuple[Groups, list[int]]:
    """Return the curves among the rows on these `lines`, and the columns that name them.

    Columns of words part the curves if they stand before the axis `x`, or are headed as labels. If
    a value of x still repeats within a curve, that is a `Question`. The `measured` columns, which
    hold the curves' y, are never taken for labels unless the user names them.
    """
    if hints.group == "none":
        return {"": lines}, []
    if hints.group == "order":
        return _by_order(table, x, lines), []
    others = [i for i in range(min(table.width, len(header))) if i != x and i not in measured]
    varying = [i for i in others if table.distinct_counts[i] > 1]
    if hints.group:
        labels = _typed_labels(hints.group, table)
    else:
        labels = _needed(table, [i for i in varying if _is_label(table, header, i, x)])
    groups = _by_labels(table, header, labels, lines)
    if repeat := _first_repeat(table, x, groups):
        raise _repeat_question(table, header, x, lines, repeat, labels, varying)
    return groups, labels


def _typed_labels(text: str, table: Table) -> list[int]:
    labels = [int(number) - 1 for number in parse_counts(text, field="group")]
    if not all(0 <= column < table.width for column in labels):
        raise InputError("group", f"must be order, none, or columns from 1 to {table.width}")
    return labels


def _is_label(table: Table, header: list[Heading], column: int, x: int) -> bool:
    """Words that differ on every row, such as a time stamp, part no curves unless x repeats."""
    if column in table.numeric_columns or not (column < x or has(header[column], _LABEL)):
        return False
    differs_on_every_row = table.distinct_counts[column] == len(table.rows)
    return not differs_on_every_row or table.distinct_counts[x] == 1


def _needed(table: Table, labels: list[int]) -> list[int]:
    """Return the label columns without those that only follow from the ones before them."""
    needed: list[int] = []
    curve_count = 1
    for column in labels[:_MOST_CANDIDATES]:
        count = len(set(zip(*map(table.column, [*needed, column]), strict=True)))
        if count > curve_count:
            needed.append(column)
            curve_count = count
    return needed


def _by_labels(table: Table, header: list[Heading], labels: list[int], lines: list[int]) -> Groups:
    """Return the lines, grouped by their cells in the `labels` columns.

    A number is named with its heading, as in `iterations 5`. Labels are the same if they differ
    only in case, in Unicode's forms or in a closing point.
    """
    prefixes = {
        i: f"{header[i].text or f'column {i + 1}:'} " if i in table.numeric_columns else ""
        for i in labels
    }
    groups: Groups = {}
    first_spellings: dict[str, str] = {}
    for line in lines:
        name = ", ".join(prefixes[i] + cell_at(table.rows[line], i) for i in labels)
        plain = unicodedata.normalize("NFKC", name).casefold().removesuffix(".")
        groups.setdefault(first_spellings.setdefault(plain, name), []).append(line)
    return groups


def _x_text(table: Table, line: int, x: int) -> str:
    """Return a row's x as text that is the same for 1, 1.0 and 1,00."""
    cell = cell_at(table.rows[line], x).replace(",", ".")
    try:
        return f"{float(cell) + 0.0:.12g}"  # adding 0 turns −0 into 0
    except ValueError:
        return cell


def _by_order(table: Table, x: int, lines: list[int]) -> Groups:
    """Return curves that each go on until a value of x comes again, or x turns back."""
    runs: list[list[int]] = []
    x_pairs = table.pairs(x, x)  # (x, x) by line
    step = 0.0
    for line in lines:
        last_step = step
        step = x_pairs[line][0] - x_pairs[runs[-1][-1]][0] if runs else 0.0
        if step == 0 or step * last_step < 0:
            runs.append([])
            step = 0.0
        runs[-1].append(line)
    return {f"from line {run[0]}": run for run in runs}


def _first_repeat(table: Table, x: int, groups: Groups) -> tuple[int, int] | None:
    """Return two lines of one curve that have the same x, if there are any."""
    for lines in groups.values():
        seen: dict[str, int] = {}
        for line in lines:
            earlier = seen.setdefault(_x_text(table, line, x), line)
            if earlier != line:
                return earlier, line
    return None


def _repeat_question(
    table: Table,
    header: list[Heading],
    x: int,
    lines: list[int],
    repeat: tuple[int, int],
    labels: list[int],
    varying: list[int],
) -> Question:
    """Return the question, which offers the columns that would end the repeats."""
    choices = {}
    for columns in _parting_columns(table, header, x, lines, labels, varying)[:_MOST_CHOICES]:
        names = in_words([header[i].text or f"column {i + 1}" for i in columns])
        choices[",".join(str(i + 1) for i in columns)] = f"a curve for each {names}"
    choices["order"] = "a new curve wherever the axis starts again"
    choices["none"] = "one curve through all the points"
    first, second = repeat
    x_cell = quote(cell_at(table.rows[first], x))
    question = f"lines {first} and {second} both have {x_cell} on the axis, so may be of two curves"
    return Question("group", question, guess=next(iter(choices)), choices=choices)


def _parting_columns(
    table: Table,
    header: list[Heading],
    x: int,
    lines: list[int],
    labels: list[int],
    varying: list[int],
) -> list[list[int]]:
    """Return the `labels` with each one or two more columns that leave no x twice in a curve.

    Those that give the fewest curves come first, and among them those of words.
    """
    distinct = {i: table.distinct_counts[i] for i in varying if i not in labels}
    candidates = sorted(
        (i for i, count in distinct.items() if 2 * count <= len(lines)),
        key=lambda i: (distinct[i], i in table.numeric_columns),
    )[:_MOST_CANDIDATES]
    for count in (1, 2):
        found = []
        for added in combinations(candidates, count):
            groups = _by_labels(table, header, [*labels, *added], lines)
            if not _first_repeat(table, x, groups):
                found.append((len(groups), [*labels, *added]))
        if found:
            return [columns for _, columns in sorted(found, key=lambda item: item[0])]
    return []


def chosen_curves(curves: Sequence[Curve], typed: str) -> list[Curve]:
    """Return the curves that a text such as `1-4, 9` counts from 1."""
    with_colon_ranges = re.sub(r"(?<=\d)\s*[-–]\s*(?=\d)", ":", typed)
    numbers = parse_counts(with_colon_ranges, field="curves")
    if not all(number % 1 == 0 and 1 <= number <= len(curves) for number in numbers):
        raise InputError("curves", f"must be numbers or ranges within 1-{len(curves)}")
    return [curves[int(number) - 1] for number in dict.fromkeys(numbers)]
