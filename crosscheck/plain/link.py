"""Frames from message to count: encode, interleave, scramble, send, detect, decode.

Every frame has its own interleavers. A QPSK symbol is (x₁ + jx₂)/√2 in complex noise of variance
σ², and a BPSK symbol is x in noise of variance σ² on each rail.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .channel import System, draw_gains, rails_of
from .codes import BlockCode, ConvolutionalCode, sum_by

_LARGEST_LLR = 40.0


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
    columns: np.ndarray  # [frame, use, rail, real receive dimension]: gain × scrambler
    state: np.ndarray | None
    extrinsic: np.ndarray  # [frame, bit]
    means: np.ndarray  # [frame, symbol]
    beliefs: np.ndarray  # [frame, bit]
    is_cancelled: np.ndarray  # [frame]


def wrong_bits(
    system: System,
    codings: list[Coding],
    snr_db: float,
    frames: int,
    iterations: int,
    receiver: str,
    rng: np.random.Generator,
) -> np.ndarray:
    """The wrong information bits [frame, user], after so many flooding iterations."""
    streams = _streams(system, codings, frames, rng)
    noise = 10 ** (-snr_db / 10) / rails_of(system)
    columns = np.concatenate([stream.columns for stream in streams], axis=2)
    symbols = [1 - 2 * np.take_along_axis(own.words, own.carried, axis=1) for own in streams]
    received = np.einsum("fucd,fuc->fud", columns, _by_use(symbols, columns))
    received += rng.normal(0, math.sqrt(noise), received.shape)
    one_antenna = columns.shape[3] == 2 and all(
        own.shape[2] == 1 for own in draw_gains(system, 1, rng)
    )
    is_lmmse = not (one_antenna and rails_of(system) == 2)
    is_due = np.zeros((len(streams), frames), bool)
    for done in range(iterations + 1):
        means = _by_use([stream.means for stream in streams], columns)
        llrs = np.split(_detect(columns, received, means, noise, is_lmmse), len(streams), axis=2)
        for stream, own, due in zip(streams, llrs, is_due, strict=True):
            _decode(stream, own.reshape(frames, -1)[:, : stream.means.shape[1]], receiver, due)
        if receiver == "sic" and done % 2:
            is_due = _surest_without_checks(streams)
    wrong = np.zeros((frames, len(codings)), np.int64)
    for stream in streams:
        ties = rng.normal(0, 1e-12, stream.beliefs.shape)
        differs = (stream.beliefs + ties < 0) != stream.words
        wrong[:, stream.user] += differs[:, stream.code.info_bits].sum(axis=1)
    return wrong


def _streams(
    system: System, codings: list[Coding], frames: int, rng: np.random.Generator
) -> list[_Stream]:
    """One for each layer and transmit antenna of each user."""
    length, rails = len(codings[0].sent_bits), rails_of(system)
    uses = math.ceil(length / rails)
    coherence = system.get("fading", {}).get("coherence", 1) if "fading" in system else "frame"
    block_of_use = np.arange(uses) // (uses if coherence == "frame" else coherence)
    blocks, streams = block_of_use[-1] + 1, []
    for user, gains in enumerate(draw_gains(system, frames * blocks, rng)):
        (code, sent_bits), layers = codings[user], system["users"][user].get("layers", 1)
        gains = gains.reshape(frames, blocks, *gains.shape[1:])[:, block_of_use]
        antennas = gains.shape[3]
        turns = _antenna_turns(system, uses)
        for first_antenna in list(range(antennas)) * layers:
            antenna = (first_antenna + turns) % antennas
            gain = np.take_along_axis(gains, antenna[None, :, None, None], axis=3)[..., 0]
            by_rail = gain[:, :, None] * np.array([[1], [1j]])[:rails] / math.sqrt(layers * rails)
            scrambler = rng.choice([-1.0, 1.0], (frames, uses * rails))
            scrambler[:, length:] = 0  # an odd length leaves one rail of the last use empty
            columns = np.concatenate([by_rail.real, by_rail.imag], axis=3)
            streams.append(
                _Stream(
                    user=user,
                    code=code,
                    words=code.encode(rng.integers(2, size=(frames, len(code.info_bits)))),
                    carried=rng.permuted(np.tile(sent_bits, (frames, 1)), axis=1),
                    columns=columns * scrambler.reshape(frames, uses, rails, 1),
                    state=code.start(frames),
                    extrinsic=np.zeros((frames, code.size)),
                    means=np.zeros((frames, length)),
                    beliefs=np.zeros((frames, code.size)),
                    is_cancelled=np.zeros(frames, bool),
                )
            )
    return streams


def _antenna_turns(system: System, uses: int) -> np.ndarray:
    """How often the codewords have moved on to their user's next antenna, at each use."""
    segments = math.lcm(*(len(user.get("channel", [[0]])[0]) for user in system["users"]))
    return np.arange(uses) * segments // uses


def _by_use(by_stream: list[np.ndarray], columns: np.ndarray) -> np.ndarray:
    """From each stream's [frame, symbol] to [frame, use, column]."""
    frames, uses, count, _ = columns.shape
    spare = uses * count // len(by_stream) - by_stream[0].shape[1]
    padded = [np.pad(own, ((0, 0), (0, spare))).reshape(frames, uses, -1) for own in by_stream]
    return np.concatenate(padded, axis=2)


def _detect(
    columns: np.ndarray, received: np.ndarray, means: np.ndarray, noise: float, is_lmmse: bool
) -> np.ndarray:
    """The ESE: each symbol's LLR, with the others cancelled softly and the rest taken as Gaussian.

    A filter w gives the LLR 2(wᵀg)(wᵀr)/(wᵀRw), where r and R are the residual and its covariance
    without the symbol's own mean and variance. w is R⁻¹g, or for QPSK at one antenna, g itself.
    """
    variances = 1 - means**2
    residual = received - np.einsum("fucd,fuc->fud", columns, means)
    covariance = (columns * variances[..., None]).swapaxes(2, 3) @ columns
    covariance += noise * np.eye(columns.shape[3])
    filters = columns @ np.linalg.inv(covariance) if is_lmmse else columns
    gain = (filters * columns).sum(axis=3)
    sample = (filters * residual[:, :, None]).sum(axis=3) + gain * means
    disturbance = (filters @ covariance * filters).sum(axis=3) - gain**2 * variances
    return (2 * gain * sample / np.maximum(disturbance, 1e-300)).clip(-_LARGEST_LLR, _LARGEST_LLR)


def _decode(stream: _Stream, llrs: np.ndarray, receiver: str, is_due: np.ndarray) -> None:
    """Take decisions from the ESE's `llrs`, run the decoder once, and feed back."""
    channel = sum_by(stream.carried, llrs, stream.code.size)
    is_open = ~stream.is_cancelled
    stream.beliefs[is_open] = (channel + stream.extrinsic)[is_open]
    stream.extrinsic, stream.state = stream.code.iterate(channel, stream.state)
    if receiver == "iterative":
        known = np.take_along_axis(channel + stream.extrinsic, stream.carried, axis=1)
        stream.means = np.tanh((known - llrs) / 2)
    if receiver != "noise":  # a codeword is cancelled for good
        if isinstance(stream.code, BlockCode) and stream.code.has_checks:
            is_due = stream.code.is_codeword(stream.beliefs < 0)
        stream.is_cancelled = stream.is_cancelled | is_due
        hard = np.sign(np.take_along_axis(stream.beliefs, stream.carried, axis=1))
        stream.means[stream.is_cancelled] = hard[stream.is_cancelled]


def _surest_without_checks(streams: list[_Stream]) -> np.ndarray:
    """[stream, frame]: marks the waiting one whose own beliefs expect the least squared error."""
    errors = np.array([(1 - np.tanh(own.beliefs / 2) ** 2).sum(axis=1) for own in streams])
    is_waiting = np.array([~own.is_cancelled & (not own.code.has_checks) for own in streams])
    surest = np.where(is_waiting, errors, np.inf).argmin(axis=0)
    return is_waiting & (np.arange(len(streams))[:, None] == surest)
