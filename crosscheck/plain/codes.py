"""Encoders and soft decoders on LLRs, log P(0)/P(1). Arrays have a row for each frame."""

import numpy as np

_SURE = 1 - 1e-15  # the largest tanh(LLR/2) that arctanh is given
_LARGEST_INPUT = 20.8  # of a min-sum check, as the manual states it


class BlockCode:
    """The words c with Hc = 0, whose `info_bits` are the message. Uncoded bits have no rows.

    Checks follow the sum-product rule, or `min_sum` with that scale and offset.
    """

    def __init__(
        self, matrix: np.ndarray, info_bits: np.ndarray, min_sum: tuple[float, float] | None = None
    ) -> None:
        self.matrix, self.info_bits, self._min_sum = matrix, info_bits, min_sum
        self.size, self.has_checks = matrix.shape[1], bool(matrix.any())
        self._parity_bits = np.setdiff1d(np.arange(self.size), info_bits)
        self._parity_of_message = self._solve_for_parity()
        self._checks, self._bits = np.nonzero(matrix)
        self._firsts = np.flatnonzero(np.diff(self._checks, prepend=-1))
        self._check_of_edge = np.cumsum(np.diff(self._checks, prepend=-1) > 0) - 1

    def _solve_for_parity(self) -> np.ndarray:
        """Gauss-Jordan elimination on the parity columns. It fails if the rest are no message."""
        reduced = self.matrix.astype(bool)
        for row, column in enumerate(self._parity_bits):
            candidates = row + np.flatnonzero(reduced[row:, column])
            assert len(candidates), "the information bits do not determine the parity bits"
            reduced[[row, candidates[0]]] = reduced[[candidates[0], row]]
            others = reduced[:, column].copy()
            others[row] = False
            reduced[others] ^= reduced[row]
        assert not reduced[len(self._parity_bits) :].any(), "the information bits are not free"
        return reduced[: len(self._parity_bits), self.info_bits].astype(float)

    def encode(self, messages: np.ndarray) -> np.ndarray:
        words = np.zeros((len(messages), self.size), np.int64)
        words[:, self.info_bits] = messages
        words[:, self._parity_bits] = messages @ self._parity_of_message.T % 2
        return words

    def is_codeword(self, words: np.ndarray) -> np.ndarray:
        return ~(words.astype(float) @ self.matrix.T % 2).any(axis=1)

    def start(self, frames: int) -> np.ndarray:
        """The state before any iteration: the message from each check to each of its bits."""
        return np.zeros((frames, len(self._bits)))

    def iterate(self, channel: np.ndarray, to_bits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One flooding iteration. Returns the extrinsic LLRs and the next state."""
        if not self.has_checks:
            return np.zeros_like(channel), to_bits
        to_checks = (channel + sum_by(self._bits, to_bits, self.size))[:, self._bits] - to_bits
        if self._min_sum:
            to_bits = self._least_of_others(to_checks, *self._min_sum)
        else:
            soft = np.tanh(to_checks / 2)
            soft[np.abs(soft) < 1e-20] = 1e-20
            to_bits = 2 * np.arctanh(
                np.clip(self._over_check(np.multiply, soft) / soft, -_SURE, _SURE)
            )
        return sum_by(self._bits, to_bits, self.size), to_bits

    def _least_of_others(self, to_checks: np.ndarray, scale: float, offset: float) -> np.ndarray:
        sizes, signs = np.abs(to_checks), np.where(to_checks < 0, -1.0, 1.0)
        least = self._over_check(np.minimum, sizes)
        is_only_least = (sizes == least) & (
            self._over_check(np.add, (sizes == least).astype(int)) == 1
        )
        second = self._over_check(np.minimum, np.where(is_only_least, np.inf, sizes))
        others = np.minimum(np.where(is_only_least, second, least), _LARGEST_INPUT)
        return scale * np.maximum(others - offset, 0) * self._over_check(np.multiply, signs) * signs

    def _over_check(self, combine: np.ufunc, by_edge: np.ndarray) -> np.ndarray:
        """For each edge, all values on its check combined."""
        return combine.reduceat(by_edge, self._firsts, axis=1)[:, self._check_of_edge]


class ConvolutionalCode:
    """A terminated feedforward code. A word is each step's outputs, and then the message."""

    has_checks = False

    def __init__(self, generators: list[str], most_bits: int) -> None:
        taps = [int(generator, 8) for generator in generators]
        self._memory, self._steps = max(taps).bit_length() - 1, most_bits // len(taps)
        self.code_bits = self._steps * len(taps)
        self.size = self.code_bits + self._steps - self._memory
        self.info_bits = np.arange(self.code_bits, self.size)
        # A branch is a value of the register, whose top bit is the newest input.
        registers = range(2 << self._memory)
        self._outputs = np.array([[(x & tap).bit_count() % 2 for tap in taps] for x in registers])

    def encode(self, messages: np.ndarray) -> np.ndarray:
        register, outputs = np.zeros(len(messages), np.int64), []
        for bit in np.pad(messages, ((0, 0), (0, self._memory))).T:
            register = register >> 1 | bit << self._memory
            outputs.append(self._outputs[register])
        return np.hstack([*outputs, messages])

    def start(self, frames: int) -> None:
        return None

    def iterate(self, channel: np.ndarray, _state: None) -> tuple[np.ndarray, None]:
        """The BCJR algorithm, in the log domain. Returns the extrinsic LLRs."""
        frames, states = len(channel), 1 << self._memory
        llrs = channel[:, : self.code_bits].reshape(frames, self._steps, -1)
        gammas = -llrs @ self._outputs.T  # [frame, step, branch]
        before, after = np.arange(2 * states) % states, np.arange(2 * states) >> 1
        alphas, betas = np.full((2, self._steps + 1, frames, states), -1e4)
        alphas[0, :, 0] = betas[-1, :, 0] = 0
        for step in range(self._steps):
            arriving = alphas[step][:, before] + gammas[:, step]
            alphas[step + 1] = np.logaddexp(arriving[:, 0::2], arriving[:, 1::2])
        for step in reversed(range(self._steps)):
            leaving = betas[step + 1][:, after] + gammas[:, step]
            betas[step] = np.logaddexp(leaving[:, :states], leaving[:, states:])
        branches = (alphas[:-1, :, before] + betas[1:, :, after]).swapaxes(0, 1) + gammas

        def posterior(bits: np.ndarray) -> np.ndarray:
            zero, one = (np.logaddexp.reduce(branches[..., bits == x], axis=2) for x in (0, 1))
            return zero - one

        coded = np.stack([posterior(bits) for bits in self._outputs.T], axis=2) - llrs
        message = posterior(np.arange(2 * states) >> self._memory)[:, : len(self.info_bits)]
        return np.hstack([coded.reshape(frames, -1), message]).clip(-60, 60), None


def sum_by(labels: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """In each frame, the sum of the values with each label. Labels may differ between frames."""
    places = labels + count * np.arange(len(values))[:, None]
    return np.bincount(places.ravel(), values.ravel(), len(values) * count).reshape(-1, count)
