"""A parity-check matrix in any format, told apart by content and never by file name."""

import re
from typing import NamedTuple

import numpy as np

from ..codes.graph import TannerGraph
from ..codes.matrix_code import MatrixCode
from ..errors import InputError, quote
from .alist import parse_alist
from .entries import dense_graph
from .matrix_market import parse_matrix_market
from .number_rows import number_rows
from .numpy_archive import is_numpy, parse_numpy
from .quasi_cyclic import parse_quasi_cyclic
from .text import check_size, decode

_BANNER = re.compile(r"%%?MatrixMarket[^\r\n]*", re.IGNORECASE)
_PUNCTURED = re.compile(r"[#%] ?punctured columns:([^\r\n]*)", re.IGNORECASE)


class MatrixReading(NamedTuple):
    code: MatrixCode
    echo: str


def parse_matrix(content: bytes, name: str = "") -> MatrixReading:
    """A matrix with more rows than columns is turned round, and the echo says so."""
    text = "" if is_numpy(check_size(content)) else decode(content)
    if is_numpy(content):
        form, graph, punctured = "a numpy archive", parse_numpy(content), np.zeros(0, bool)
    else:
        form, graph, punctured = _parse_text(text)
    if graph.check_count > graph.length:
        if punctured.any():
            raise InputError("", "has a puncturing pattern, but more rows than columns")
        graph = TannerGraph(graph.check_count, graph.length, graph.checks, graph.variables)
        form += " with rows and columns swapped, since it has more rows"
    if found := _PUNCTURED.search(text):
        punctured = _marked(found[1], graph.length)
    return MatrixReading(MatrixCode.from_graph(graph, name, punctured), f"read as {form}")


def _parse_text(text: str) -> tuple[str, TannerGraph, np.ndarray]:
    rows, none = number_rows(text), np.zeros(0, bool)
    if banner := _BANNER.search(text[:2000]):
        return "Matrix Market", parse_matrix_market(re.sub('[,;"]', " ", banner[0]), rows), none
    head = rows.numbers[: rows.sizes[0]]
    if np.isin(head, (0, 1)).all() and rows.numbers.min() >= 0:
        return "a dense matrix", dense_graph(rows.table(0, len(rows.sizes), "entries")), none
    if len(head) == 3 and head.min() > 0:
        return f"a quasi-cyclic table with Z = {head[2]}", *parse_quasi_cyclic(rows)
    if len(head) > 3 and len(rows.sizes) > 1 and (rows.sizes == len(head)).all():
        raise InputError(
            "",
            f"line {rows.lines[0]} starts a table of more than 0 and 1. If it holds shifts, put "
            f"the line '{len(head)} {len(rows.sizes)} Z' above it, with the block size for Z",
        )
    return "an alist", parse_alist(rows), none


def _marked(ranges: str, length: int) -> np.ndarray:
    marks = np.zeros(length, dtype=bool)
    for item in re.findall(r"[^\s,;\"]+", ranges):
        found = re.fullmatch(r"(\d{1,7})(?:-(\d{1,7}))?", item, re.ASCII)
        if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]) <= length:
            raise InputError("", f"the punctured columns {quote(item)} are not within 1-{length}")
        marks[int(found[1]) - 1 : int(found[2] or found[1])] = True
    return marks
