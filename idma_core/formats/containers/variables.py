"""Chooses among the named arrays of a MAT-file, a numpy archive or a script.

An array is a `str` if a script's rows make no matrix. An axis is an array that is named as an SNR,
and a rate one that is named as an error rate. A `Question` is an error that asks the user for a
name, which comes back as `hints.variable`.
"""

import re
from collections.abc import Collection, Mapping
from itertools import zip_longest
from typing import Any, TypeVar

import numpy as np

from ...errors import InputError, quote
from ..curves.columns import axis_of, rate_of
from ..reading import Hints, Question, counted
from ..table import MAX_COLUMNS, MAX_ROWS, heading_of

Part = TypeVar("Part")
_MOST_CHOICES = 30  # that a question lists


def is_vector(array: Any) -> bool:
    return not isinstance(array, str) and min(array.shape) == 1


def last_name(name: str) -> str:
    """Return `H` for the field `code.H`, or for `H:12`, which is a script's `H` of line 12."""
    return re.sub(r":\d+$", "", name).rpartition(".")[2]


def title_of(name: str, array: Any) -> str:
    if isinstance(array, str):
        return f"{name}, {len(array.splitlines()):,} rows"
    return f"{name}, {array.shape[0]:,} by {array.shape[1]:,}"


def curve_variables(arrays: Mapping[str, Any], chosen: str | None) -> list[str]:
    """Return the names of the axes and the error rates that go together, each rate after its axes.

    They go together if they are fields of one structure, or of none, and agree in length. If a
    variable is `chosen`, it is the only error rate, whatever its name.
    """
    dense = {name: array for name, array in arrays.items() if isinstance(array, np.ndarray)}
    headings = {name: heading_of(last_name(name)) for name in dense}
    axes: dict[tuple[str, int], list[str]] = {}
    for name, array in dense.items():
        if is_vector(array) and axis_of(headings[name]):
            axes.setdefault((name.rpartition(".")[0], array.size), []).append(name)
    rates: dict[tuple[str, int], list[str]] = {}
    for name, array in dense.items():
        is_rate = rate_of(headings[name]) or (name == chosen and is_vector(array))
        if is_rate and chosen in (None, name) and not axis_of(headings[name]):
            keys = [(name.rpartition(".")[0], length) for length in array.shape]
            # In a square matrix, nothing tells whether the rows or the columns are the curves.
            if len(matches := [key for key in keys if key in axes]) == 1:
                rates.setdefault(matches[0], []).append(name)
    return [name for key, names in rates.items() for name in axes[key] + names]


def side_by_side(arrays: Mapping[str, Any], names: list[str]) -> str:
    """Return the named arrays as the columns of a tab-separated table.

    A matrix gives a column for each of its rows, if those are as long as the last vector before it,
    and else for each of its columns.
    """
    columns: dict[str, np.ndarray] = {}
    length = 0
    for name in names:
        array = arrays[name]
        if max(array.shape) > MAX_ROWS or len(columns) + min(array.shape) > MAX_COLUMNS:
            raise InputError("", f"its {quote(name)} is too long, or one too many, to be a curve")
        title = " ".join(name.split())
        if is_vector(array):
            columns[title] = (array if isinstance(array, np.ndarray) else array.toarray()).ravel()
            length = max(array.shape)
        else:
            curves = array if array.shape[1] == length else array.T
            columns |= {f"{title} {i}": curve for i, curve in enumerate(curves, 1)}
    rows = zip_longest(*(column.tolist() for column in columns.values()), fillvalue=np.nan)
    return "\n".join(["\t".join(columns), *("\t".join(f"{x:.15g}" for x in row) for row in rows)])


def likeliest(arrays: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return those named H, or else the matrices: vectors beside them are degrees or the like."""
    matrices = {name: array for name, array in arrays.items() if not is_vector(array)} or arrays
    if "H" in matrices:
        return {"H": matrices["H"]}
    return {name: array for name, array in matrices.items() if last_name(name) == "H"} or matrices


def chosen(parts: Mapping[str, Part], titles: Mapping[str, str], hints: Hints) -> tuple[str, Part]:
    """Return the name and the content of the sheet or variable that is hinted, or of the only one.

    Otherwise raise a `Question` that offers the `titles`.
    """
    if not parts:
        raise InputError("", "is damaged, or holds no table of real numbers")
    first = next(iter(parts))
    if hints.variable is None:
        if len(parts) == 1:
            return first, parts[first]
    elif hints.variable in parts:
        return hints.variable, parts[hints.variable]
    problem = f"has no {quote(hints.variable)}" if hints.variable else f"holds {len(parts)} tables"
    raise variable_question(f"this file {problem}", titles)


def variable_question(question: str, titles: Mapping[str, str]) -> Question:
    choices = dict(list(titles.items())[:_MOST_CHOICES])
    guess = next((name for name in choices if last_name(name)[:1] in "Hh"), next(iter(choices)))
    return Question("variable", question, guess, choices)


def not_read(names: Collection[str], used: Collection[str], noun: str = "variable") -> list[str]:
    """Return a sentence on the `names` that are not `used`, if there are any."""
    others = [name for name in names if name not in used]
    return [f"Not used: {counted(noun, others)}"] if others else []
