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

MAX_CONSTRAINT_LENGTH, MAX_GENERATORS = 9, 8


class Convolutional(Code):
    """`convolutional` holds the generators in octal. The highest bit taps the newest input.

    >>> code = Convolutional(convolutional=["23", "35"])
    >>> code.rate, code.constraint_length, code.free_distance
    (0.5, 5, 7)
    """

    is_sharp: ClassVar[bool] = False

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
        """The tail takes one step less than the constraint length."""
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
        return RealisedTrellis.of(self.taps, self.message_bits(bits) + self.constraint_length - 1)

    def decoding_work(self, bits: int) -> int:
        """A step of BCJR costs about as much as one edge for each state, and eight more."""
        return self.message_bits(bits) * (8 + 2 ** (self.constraint_length - 1))

    def error_spectrum(self) -> Floats:
        """For each small weight, the information bits of all such detours from one step."""
        states = 1 << (self.constraint_length - 1)
        weights = (np.bitwise_count(np.arange(2 * states)[:, None] & self.taps) & 1).sum(axis=1)
        size = sum(tap.bit_count() for tap in self.taps) + 8 * len(self.taps)
        # [paths or their information bits, state, weight]
        alive, spectrum = np.zeros((2, states, size)), np.zeros(size)
        alive[:, states >> 1, weights[states]] = 1
        while alive.any():
            registers = np.concatenate([alive, alive], axis=1)
            registers[1, states:] += registers[0, states:]
            for weight in np.unique(weights).tolist():
                moved = np.pad(registers[:, weights == weight], ((0, 0), (0, 0), (weight, 0)))
                registers[:, weights == weight] = moved[..., :size]
            alive = registers.reshape(2, states, 2, size).sum(axis=2)
            spectrum += alive[1, 0]
            alive[:, 0] = 0
        return spectrum


def _taps(generators: tuple[str, ...]) -> tuple[int, ...]:
    """Some tables pad all generators with zeros on the right, which only delay the output."""
    taps = [int(generator, 8) for generator in generators]
    lowest = min(tap & -tap for tap in taps)
    return tuple(tap // lowest for tap in taps)


def _common_factor(a: int, b: int) -> int:
    """Euclid's algorithm on binary polynomials."""
    while b:
        while a.bit_length() >= b.bit_length():
            a ^= b << (a.bit_length() - b.bit_length())
        a, b = b, a
    return a
