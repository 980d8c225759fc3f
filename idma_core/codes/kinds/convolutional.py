"""A feedforward convolutional code with one input, terminated within the frame."""

import re
from functools import reduce
from typing import ClassVar

import numpy as np
from pydantic import field_validator

from ...errors import InputError, quote
from ...theory.arrays import Floats
from ..code import Code
from ..encoding.realised_trellis import RealisedTrellis
from ..method import PRESENT, Method
from ..realised import RealisedCode

MAX_CONSTRAINT_LENGTH = 9
MAX_GENERATORS = 8
_EXTRA_SPECTRUM_STEPS = 8  # the spectrum goes past a lone 1's weight by this many steps' outputs
_EDGES_FOR_A_STEP = 8  # what a step of BCJR costs besides its states, as timed beside sum-product


class Convolutional(Code):
    """`convolutional` holds the generators in octal. The highest bit taps the newest input.

    >>> code = Convolutional(convolutional=["23", "35"])
    >>> code.rate, code.constraint_length, code.free_distance
    (0.5, 5, 7)
    """

    is_sharp: ClassVar[bool] = False  # its error rate has no threshold

    convolutional: tuple[str, ...]

    @field_validator("convolutional", mode="before")
    @classmethod
    def _check_generators(cls, given: object) -> tuple[str, ...]:
        if not isinstance(given, list | tuple) or not 2 <= len(given) <= MAX_GENERATORS:
            raise InputError(
                "",
                f'must list 2 to {MAX_GENERATORS} octal generators, such as ["23", "35"], not '
                f"{quote(given)}",
            )
        for generator in given:
            if not re.fullmatch("[0-7]{1,12}", str(generator)) or not int(str(generator), 8):
                raise InputError(
                    "",
                    f"the generator {quote(generator)} is not an octal number above 0; "
                    "use the digits 0 to 7",
                )
        generators = tuple(map(str, given))
        taps = _taps(generators)
        if not 2 <= (length := max(taps).bit_length()) <= MAX_CONSTRAINT_LENGTH:
            raise InputError(
                "",
                f"these generators have the constraint length {length}, and it must be from 2 to "
                f"{MAX_CONSTRAINT_LENGTH}; write them in octal, not in binary",
            )
        if (factor := reduce(_common_factor, taps)) > 1:
            raise InputError(
                "",
                f"the code is catastrophic: all generators share the factor {factor:o} (octal), "
                "so a few channel errors can cause unlimited bit errors; change a generator",
            )
        return generators

    @property
    def taps(self) -> tuple[int, ...]:
        """The generators as binary polynomials, without any common delay."""
        return _taps(self.convolutional)

    @property
    def constraint_length(self) -> int:
        return max(self.taps).bit_length()

    @property
    def rate(self) -> float:
        return 1 / len(self.convolutional)

    @property
    def free_distance(self) -> int:
        return int(np.flatnonzero(self.error_spectrum())[0])

    @property
    def short_name(self) -> str:
        return f"convolutional ({','.join(self.convolutional)})"

    def describe(self) -> str:
        return (
            f"the convolutional code ({','.join(self.convolutional)}), of rate "
            f"1/{len(self.convolutional)} and constraint length {self.constraint_length}"
        )

    def message_bits(self, bits: int) -> int:
        """The steps that fit, less the tail, which is one shorter than the constraint length."""
        outputs, tail = len(self.convolutional), self.constraint_length - 1
        if bits // outputs <= tail:
            raise InputError(
                "length",
                f"{bits:,} code bits cannot hold one message bit and its tail; "
                f"use {outputs * (tail + 1)} or more",
            )
        return bits // outputs - tail

    def realise(
        self, bits: int, rng: np.random.Generator, method: Method = PRESENT
    ) -> RealisedCode:
        steps = self.message_bits(bits) + self.constraint_length - 1
        return RealisedTrellis.of(self.taps, steps)

    def decoding_work(self, bits: int) -> int:
        """The cost of BCJR, in edges of an LDPC graph. Each state of a step costs about one."""
        states = 2 ** (self.constraint_length - 1)
        return self.message_bits(bits) * (_EDGES_FOR_A_STEP + states)

    def error_spectrum(self) -> Floats:
        """The bit-error spectrum, for the union bound.

        Entry w is the summed input weight of the error events of output weight w that start at one
        step. An error event leaves state 0, and ends when it first returns there. A *register* is a
        state with the next input bit on top.
        """
        states = 1 << (self.constraint_length - 1)
        outputs = np.bitwise_count(np.arange(2 * states)[:, None] & self.taps) & 1
        output_weights = outputs.sum(axis=1)  # of each register
        size = sum(tap.bit_count() for tap in self.taps) + _EXTRA_SPECTRUM_STEPS * len(self.taps)
        spectrum = np.zeros(size)
        # The events that have not ended: [their number or their input weight, state, weight].
        events = np.zeros((2, states, size))
        events[:, states >> 1, output_weights[states]] = 1
        while events.any():
            registers = np.concatenate([events, events], axis=1)  # for input 0, and for input 1
            registers[1, states:] += registers[0, states:]
            for weight in np.unique(output_weights).tolist():
                has_weight = output_weights == weight
                heavier = np.pad(registers[:, has_weight], ((0, 0), (0, 0), (weight, 0)))
                registers[:, has_weight] = heavier[..., :size]
            events = registers.reshape(2, states, 2, size).sum(axis=2)  # the oldest bit leaves
            spectrum += events[1, 0]
            events[:, 0] = 0
        return spectrum


def _taps(generators: tuple[str, ...]) -> tuple[int, ...]:
    """The generators as numbers, without the zeros on the right that some tables pad them with."""
    taps = [int(generator, 8) for generator in generators]
    while all(tap % 2 == 0 for tap in taps):
        taps = [tap // 2 for tap in taps]
    return tuple(taps)


def _common_factor(a: int, b: int) -> int:
    """The greatest common divisor of two binary polynomials, by Euclid's algorithm."""
    while b:
        while a.bit_length() >= b.bit_length():
            a ^= b << (a.bit_length() - b.bit_length())
        a, b = b, a
    return a
