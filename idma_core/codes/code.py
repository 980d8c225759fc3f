"""What the rest of the program may ask of a code, whatever its kind.

A `Code` is a description, such as an ensemble. To *realise* it is to build one code of finite
length from it, with a parity-check matrix and an encoder.
"""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ..display import markdown_text
from ..errors import InputError
from ..model import Model
from .degrees import Degrees, degrees_of
from .edge_types import EdgeTypes
from .method import PRESENT, Method
from .realised import RealisedCode


class Code(Model, ABC):
    """A code `is_sharp` if its error rate drops to zero at a threshold as it grows long.

    One that `has_decoder` can go through density evolution and be simulated. Any other is known
    only by its DEC curve: the decoder's extrinsic MSE against its input SNR.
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
        """Sentences on what is odd about it, which are shown to the user with its analysis."""
        return []

    def _repr_markdown_(self) -> str:
        phrase = self.describe()
        rate = f"Its rate is {self.rate:.4g}."
        return markdown_text(" ".join([f"{phrase[0].upper()}{phrase[1:]}.", rate, *self.remarks()]))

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
        """The code that stands for it in analyses at infinite length, such as its ensemble."""
        return self

    @property
    def loop_gain(self) -> float:
        """Decoding is stable at the input SNR ρ if this is below exp(ρ/2); 0 if unknown."""
        return 0.0

    def realise(
        self, bits: int, rng: np.random.Generator, method: Method = PRESENT
    ) -> RealisedCode:
        """One code of this kind that sends at most `bits`, or exactly its `own_length`.

        `method` is the version of the construction, by which old seeds give the same codes.
        """
        raise InputError("", f"{self.describe()} has no encoder and no decoder")

    def decoding_work(self, bits: int) -> int:
        """The cost of one iteration on a code of `bits`, in edges of a graph, to estimate time.

        Raises `InputError` if the code cannot be so short.
        """
        return bits


class GraphCode(Code):
    """A code that belief propagation decodes on a Tanner graph."""

    @property
    def ensemble(self) -> Degrees | None:
        return degrees_of(self.edge_types())

    @abstractmethod
    def edge_types(self) -> EdgeTypes:
        """Its graph as the EXIT recursion and density evolution see it."""

    def decoding_work(self, bits: int) -> int:
        return self.edge_count(bits)

    @abstractmethod
    def edge_count(self, bits: int) -> int:
        """The edges of a code that sends at most `bits`. `InputError` if none is so short."""
