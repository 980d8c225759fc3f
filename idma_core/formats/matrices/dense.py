"""Reads a matrix that is written out in zeros and ones."""

from ..reading import Fit, Hints, Reading, Source
from .entries import dense_graph, matrix_reading


def fits(source: Source) -> Fit:
    numbers = source.rows.numbers
    return Fit.SURE if numbers.min() >= 0 and numbers.max() <= 1 else Fit.NO


def read(source: Source, hints: Hints) -> Reading:
    graph = dense_graph(source.rows.table("entries"))
    return matrix_reading(graph, "a dense matrix", source, hints)
