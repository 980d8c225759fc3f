"""What every layer may ask of a code, whatever its kind."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model import Model
from .degrees import Degrees, degrees_of
from .edge_types import EdgeTypes
from .graph import TannerGraph
from .method import PRESENT, Method


class Code(Model, ABC):
    """A code `is_sharp` if its error rate drops to zero at a threshold as it grows long.

    One that `has_decoder` can be evolved and simulated. Any other is known only by its DEC curve.
    """

    is_sharp: ClassVar[bool] = True
    has_decoder: ClassVar[bool] = True

    if TYPE_CHECKING:  # a property of most kinds, and a field of some

        @property
        def rate(self) -> float:
            """Information bits for each bit sent, without repetition or a trellis's tail."""

    @abstractmethod
    def describe(self) -> str:
        """What it is, as a phrase that starts in lower case."""

    @property
    @abstractmethod
    def short_name(self) -> str:
        """A few words, for the name of a run or a legend."""

    def remarks(self) -> list[str]:
        """Sentences on what is odd about it, for its verdict."""
        return []

    @property
    def own_length(self) -> int | None:
        """The bits that it sends, or `None` if it adapts to the frame."""
        return None

    def message_bits(self, bits: int) -> float:
        """The information in a codeword of at most `bits`, or `InputError` if none fits."""
        return self.rate * (self.own_length or bits)

    @property
    def ensemble(self) -> Degrees | None:
        """The degrees of its graph, if it has one."""
        return None

    @property
    def analysed(self) -> "Code":
        """What stands for it at infinite length. Equal stand-ins are evolved once."""
        return self

    @property
    def loop_gain(self) -> float:
        """Decoding is stable at the input SNR ρ if this is below exp(ρ/2); 0 if unknown."""
        return 0.0


class Realisation(NamedTuple):
    """One code of finite length. Bit i is sent `copies[i]` times.

    `parity` marks the bits that should be the parity bits, where the code says which they are.
    """

    graph: TannerGraph
    copies: NDArray[np.int64]
    parity: NDArray[np.bool_] | None = None


class GraphCode(Code):
    """A code that belief propagation decodes on a Tanner graph."""

    @property
    def ensemble(self) -> Degrees | None:
        return degrees_of(self.edge_types())

    @abstractmethod
    def edge_types(self) -> EdgeTypes:
        """Its graph as the EXIT recursion and density evolution see it."""

    @abstractmethod
    def realise(self, bits: int, rng: np.random.Generator, method: Method = PRESENT) -> Realisation:
        """A code that sends at most `bits`, or exactly its `own_length`."""

    @abstractmethod
    def edge_count(self, bits: int) -> int:
        """The edges of that code, or `InputError` if it cannot be built so short."""
