"""Frames from message to count: encode, interleave, scramble, send, estimate, detect, decode.

Every frame has its own interleavers. A QPSK symbol is (x₁ + jx₂)/√2 in complex noise of variance
σ², and a BPSK symbol is x in noise of variance σ² on each rail.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .channel import System, draw_gains, rails_of
from .codes import BlockCode, ConvolutionalCode, sum_by
from .detectors import ese_llrs, map_llrs
from .estimator import estimate, pilots_of

Choices = dict[str, Any]  # the receiver's, as keywords of `simulate`


class Coding(NamedTuple):
    """A user's code, and the bit of its word that each symbol carries before interleaving."""

    code: BlockCode | ConvolutionalCode
    sent_bits: np.ndarray


@dataclass
class _Stream:
    """One codeword in each frame, and what the receiver knows of it."""

    user: int
    code: BlockCode | ConvolutionalCode
    words: np.ndarray  # [frame, bit]
    carried: np.ndarray  # [frame, symbol]: the bit in each
    units: np.ndarray  # [frame, use, rail]: what bit 0 sends, with its scrambler
    gains: np.ndarray  # [frame, use, receive antenna]: the true ones
    state: np.ndarray | None
    extrinsic: np.ndarray  # [frame, bit]
    means: np.ndarray  # [frame, symbol]
    beliefs: np.ndarray  # [frame, bit]
    ties: np.ndarray  # [frame, bit]: what decides a bit of which nothing is known
    is_cancelled: np.ndarray  # [frame]


class _Grid(NamedTuple):
    """Where each channel use of the data lies."""

    block: np.ndarray
    subcarrier: np.ndarray


def wrong_bits(
    system: System,
    codings: list[Coding],
    snr_db: float,
    frames: int,
    choices: Choices,
    rng: np.random.Generator,
) -> np.ndarray:
    """The wrong information bits [frame, user], in the flooding schedule."""
    grid = _grid_of(system, len(codings[0].sent_bits))
    blocks, band = grid.block[-1] + 1, grid.subcarrier.max() + 1
    gains = [
        own.reshape(frames, blocks, *own.shape[1:])
        for own in draw_gains(system, frames * blocks, rng, band)
    ]
    streams = _streams(system, codings, gains, grid, rng)
    noise = 10 ** (-snr_db / 10) / rails_of(system)
    columns = _columns(streams, [stream.gains for stream in streams])
    symbols = [1 - 2 * np.take_along_axis(own.words, own.carried, axis=1) for own in streams]
    received = np.einsum("fucd,fuc->fud", columns, _by_use(streams, symbols))
    received += rng.normal(0, math.sqrt(noise), received.shape)
    noises = np.full(received.shape[:2], noise)
    estimator = None
    if system.get("pilots") and choices["estimation"] != "known":
        estimator = _Estimator(system, grid, gains, received, noise, rng)
    has_one_antenna = all(own.shape[3:] == (1, 1) for own in gains)
    is_lmmse = not (has_one_antenna and rails_of(system) == 2)

    is_due = np.zeros((len(streams), frames), bool)
    for done in range(choices["iterations"] + 1):
        if estimator and (done == 0 or choices["estimation"] == "iterative"):
            believed, added_noise = estimator.run(streams)
            columns = _columns(streams, [believed[:, :, stream.user] for stream in streams])
            noises = noise + added_noise
        signal = columns, received, _by_use(streams, [own.means for own in streams]), noises
        llrs = map_llrs(*signal) if choices["receiver"] == "map" else ese_llrs(*signal, is_lmmse)
        steps = 1 if done == choices["iterations"] else choices["inner"]
        for stream, own, due in zip(streams, np.split(llrs, len(streams), 2), is_due, strict=True):
            _decode(
                stream, own.reshape(frames, -1)[:, : stream.means.shape[1]], choices, steps, due
            )
        if choices["receiver"] == "sic" and done % 2:
            is_due = _surest_without_checks(streams)
    wrong = np.zeros((frames, len(codings)), np.int64)
    for stream in streams:
        differs = (stream.beliefs < 0) != stream.words
        wrong[:, stream.user] += differs[:, stream.code.info_bits].sum(axis=1)
    return wrong


def _grid_of(system: System, length: int) -> _Grid:
    """A block's pilots come on top of the `length`, and take their room out of its coherence."""
    law, uses = system.get("fading", {"coherence": "frame"}), math.ceil(length / rails_of(system))
    coherence = law.get("coherence", 1)
    data_uses = uses if coherence == "frame" else coherence - system.get("pilots", 0)
    block, offset = np.divmod(np.arange(uses), data_uses)
    return _Grid(block, offset % (law.get("subcarriers", 72) if "taps" in law else 1))


def _streams(
    system: System,
    codings: list[Coding],
    gains: list[np.ndarray],
    grid: _Grid,
    rng: np.random.Generator,
) -> list[_Stream]:
    """One for each layer and transmit antenna of each user."""
    length, rails, frames = len(codings[0].sent_bits), rails_of(system), len(gains[0])
    uses, streams = len(grid.block), []
    for user, (code, sent_bits) in enumerate(codings):
        layers = system["users"][user].get("layers", 1)
        by_use = gains[user][:, grid.block, grid.subcarrier]
        antennas = by_use.shape[3]
        for first_antenna in list(range(antennas)) * layers:
            antenna = (first_antenna + _antenna_turns(system, uses)) % antennas
            scrambler = rng.choice([-1.0, 1.0], (frames, uses * rails))
            scrambler[:, length:] = 0  # an odd length leaves one rail of the last use empty
            units = np.array([1, 1j])[:rails] / math.sqrt(layers * rails)
            streams.append(
                _Stream(
                    user=user,
                    code=code,
                    words=code.encode(rng.integers(2, size=(frames, len(code.info_bits)))),
                    carried=rng.permuted(np.tile(sent_bits, (frames, 1)), axis=1),
                    units=scrambler.reshape(frames, uses, rails) * units,
                    gains=np.take_along_axis(by_use, antenna[None, :, None, None], 3)[..., 0],
                    state=code.start(frames),
                    extrinsic=np.zeros((frames, code.size)),
                    means=np.zeros((frames, length)),
                    beliefs=np.zeros((frames, code.size)),
                    ties=rng.normal(0, 1e-12, (frames, code.size)),
                    is_cancelled=np.zeros(frames, bool),
                )
            )
    return streams


def _antenna_turns(system: System, uses: int) -> np.ndarray:
    """How often the codewords have moved on to their user's next antenna, at each use."""
    segments = math.lcm(*(len(user.get("channel", [[0]])[0]) for user in system["users"]))
    return np.arange(uses) * segments // uses


def _columns(streams: list[_Stream], gains: list[np.ndarray]) -> np.ndarray:
    """What each rail of each stream adds to the real samples: [frame, use, column, dimension]."""
    pairs = zip(streams, gains, strict=True)
    columns = np.concatenate([own.units[..., None] * gain[:, :, None] for own, gain in pairs], 2)
    return np.concatenate([columns.real, columns.imag], axis=3)


def _by_use(streams: list[_Stream], by_stream: list[np.ndarray]) -> np.ndarray:
    """From each stream's [frame, symbol] to [frame, use, column]."""
    frames, uses, rails = streams[0].units.shape
    padded = [np.pad(own, ((0, 0), (0, uses * rails - own.shape[1]))) for own in by_stream]
    return np.concatenate([own.reshape(frames, uses, rails) for own in padded], axis=2)


class _Estimator:
    """Sends the pilots, and then estimates the gains as often as it is asked."""

    def __init__(
        self,
        system: System,
        grid: _Grid,
        gains: list[np.ndarray],
        received: np.ndarray,
        noise: float,
        rng: np.random.Generator,
    ) -> None:
        self._system, self._grid, self._noise = system, grid, 2 * noise
        self._pilots = pilots_of(system, grid.subcarrier.max() + 1)
        at_pilots = np.concatenate(gains, axis=4)[:, :, self._pilots.subcarriers]
        clean = np.einsum("fbpak,pk->fbpa", at_pilots, self._pilots.symbols)
        self._pilot_samples = clean + rng.normal(0, math.sqrt(noise), (*clean.shape, 2)) @ [1, 1j]
        real, imaginary = np.split(received, 2, axis=2)
        self._samples = real + 1j * imaginary
        self._powers = np.zeros((*received.shape[:2], len(gains)))  # of the gains, as last believed

    def run(self, streams: list[_Stream]) -> tuple[np.ndarray, np.ndarray]:
        """The gains [frame, use, user, antenna], and what their errors add to a real sample."""
        symbols, variances = np.zeros_like(self._powers, complex), np.zeros_like(self._powers)
        for stream in streams:
            means = _by_use([stream], [stream.means])
            symbols[..., stream.user] += (stream.units * means).sum(axis=2)
            variances[..., stream.user] += (np.abs(stream.units) ** 2 * (1 - means**2)).sum(axis=2)
        noises = self._noise + (self._powers * variances).sum(axis=2)
        frames, (pilot_symbols, pilot_subcarriers) = len(symbols), self._pilots
        count, by_block = len(pilot_symbols), []
        for block in range(self._grid.block[-1] + 1):
            own = self._grid.block == block
            gains, errors = estimate(
                self._system,
                np.hstack([np.tile(pilot_symbols, (frames, 1, 1)), symbols[:, own]]),
                np.append(pilot_subcarriers, self._grid.subcarrier[own]),
                np.hstack([self._pilot_samples[:, block], self._samples[:, own]]),
                np.hstack([np.full((frames, count), self._noise), noises[:, own]]),
            )
            by_block.append((gains[:, count:], errors[:, count:]))
        gains, errors = (np.hstack(parts) for parts in zip(*by_block, strict=True))
        self._powers = (np.abs(gains) ** 2).mean(axis=3) + errors
        return gains, errors.sum(axis=2) / 2


def _decode(
    stream: _Stream, llrs: np.ndarray, choices: Choices, steps: int, is_due: np.ndarray
) -> None:
    """Take decisions from the detector's `llrs`, run the decoder `steps` times, and feed back."""
    code, channel = stream.code, sum_by(stream.carried, llrs, stream.code.size)
    cancels = choices["receiver"] != "noise"
    for _ in range(steps if code.has_checks else 1):
        is_open = ~stream.is_cancelled
        stream.beliefs[is_open] = (channel + stream.extrinsic + stream.ties)[is_open]
        stream.extrinsic, stream.state = code.iterate(channel, stream.state)
        if isinstance(code, BlockCode) and code.has_checks:
            is_due = code.is_codeword(stream.beliefs < 0)
        if cancels:  # for good
            stream.is_cancelled = stream.is_cancelled | is_due
    if choices["receiver"] in ("iterative", "map"):
        known = np.take_along_axis(channel + stream.extrinsic, stream.carried, axis=1)
        stream.means = np.tanh((known - llrs) / 2)
    hard = np.sign(np.take_along_axis(stream.beliefs, stream.carried, axis=1))
    stream.means[stream.is_cancelled] = hard[stream.is_cancelled]


def _surest_without_checks(streams: list[_Stream]) -> np.ndarray:
    """[stream, frame]: marks the waiting one that expects the least MSE, if it has no checks."""
    errors = np.array([(1 - np.tanh(own.beliefs / 2) ** 2).mean(axis=1) for own in streams])
    is_waiting = np.array([~own.is_cancelled for own in streams])
    surest = np.where(is_waiting, errors, np.inf).argmin(axis=0)
    lacks_checks = np.array([[not own.code.has_checks] for own in streams])
    return is_waiting & lacks_checks & (np.arange(len(streams))[:, None] == surest)
