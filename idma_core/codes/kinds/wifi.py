"""The twelve LDPC codes of IEEE 802.11n, without shortening or puncturing."""

from fractions import Fraction
from typing import Literal

import numpy as np
from pydantic import field_serializer, field_validator

from ...errors import InputError, quote
from ...model import Count
from ..edge_types import EdgeTypes
from ..graphs.base_graph import Ints, expand_table, standard_table, types_of_base
from ..method import PRESENT, Method
from ..realised import RealisedCode
from .structured import StructuredCode

LENGTHS = (648, 1296, 1944)
RATES = ("1/2", "2/3", "3/4", "5/6")
_COLUMNS = 24  # of blocks, in every code
_RATE_ROUNDING = 0.005  # so that 0.67 is read as 2/3


class WifiCode(StructuredCode):
    """`rate` is given and saved as a fraction in text, and read as a number.

    >>> WifiCode(n=648, rate="3/4").rate
    0.75
    """

    standard: Literal["wifi"] = "wifi"
    n: Count
    rate: float

    @field_validator("n")
    @classmethod
    def _check_length(cls, n: int) -> int:
        if n not in LENGTHS:
            raise InputError("", f"n is {n:,}, and Wi-Fi codes have 648, 1296 or 1944 bits")
        return n

    @field_validator("rate", mode="before")
    @classmethod
    def _read_rate(cls, given: object) -> float:
        for text in RATES:
            rate = float(Fraction(text))
            if given == text or (isinstance(given, float) and abs(given - rate) < _RATE_ROUNDING):
                return rate
        raise InputError("", f"the rate is {quote(given)}, and Wi-Fi has {', '.join(RATES)}")

    @field_serializer("rate")
    def _as_fraction(self, rate: float) -> str:
        return str(Fraction(rate).limit_denominator(6))

    @property
    def own_length(self) -> int:
        return self.n

    @property
    def _table(self) -> Ints:
        """The shift of each block, or −1 for a zero block."""
        return standard_table("wifi", section=f"{self.n} {self._as_fraction(self.rate)}")

    @property
    def short_name(self) -> str:
        return f"Wi-Fi {self.n}, rate {self._as_fraction(self.rate)}"

    def describe(self) -> str:
        return f"the Wi-Fi LDPC code with n = {self.n:,} and rate {self._as_fraction(self.rate)}"

    def edge_types(self) -> EdgeTypes:
        return types_of_base((self._table >= 0).astype(int), copies=np.ones(_COLUMNS, np.int64))

    def realise(
        self, bits: int, rng: np.random.Generator, method: Method = PRESENT
    ) -> RealisedCode:
        from ..encoding.realised_graph import Circulants, RealisedGraph  # numba is slow to load

        size = self.n // _COLUMNS
        graph = expand_table(self._table, size)
        circulants = Circulants(shifts=self._table, size=size, bit_counts=np.full(_COLUMNS, size))
        parity = np.arange(self.n) >= self.n - graph.check_count
        copies = np.ones(self.n, np.int64)  # each bit is sent once
        return RealisedGraph(
            tanner_graph=graph, copies=copies, parity=parity, circulants=circulants, method=method
        )

    def edge_count(self, bits: int) -> int:
        return int((self._table >= 0).sum()) * self.n // _COLUMNS
