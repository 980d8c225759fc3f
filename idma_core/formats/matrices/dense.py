"""A matrix written out in zeros and ones."""

from ..reading import Fit, Hints, Reading, Source
from .entries import dense_graph, matrix_reading


def fits(source: Source) -> Fit:
    numbers = source.rows.numbers
    return Fit.SURE if numbers.min() >= 0 and numbers.max() <= 1 else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    rows = source.rows
    graph = dense_graph(rows.table(0, len(rows.sizes), "entries"))
    return matrix_reading(graph, "a dense matrix", source, hints)
