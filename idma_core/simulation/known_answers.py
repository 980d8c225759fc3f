"""Small cases that the receiver's stages must get right before they are used.

Each function takes a stage and the arguments that it will be called with, and borrows only their
types. It compares the stage with the textbook formula in float64, in about a millisecond.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from ..codes.graph import TannerGraph
from ..kernels import lmmse
from ..kernels.bcjr import arrange_trellis
from ..kernels.lanes import SPARE_BYTES, WIDTH
from .decoder import BELIEF_BITS, SCRATCH_PER_EDGE, check_stage
from .layout import CERTAIN, lay_out
from .mixing import BATCH, Mixing
from .wiring import Wiring, Workspace

Call = Callable[..., int]

_LLR_TOLERANCE = 0.01  # messages of 16 bits round an LLR by 0.0005
_HAMMING = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])


def bind_checks(degree: int, messages: np.ndarray) -> int:
    """The address of the update for checks of this degree, on messages of this type."""
    stage, tested_degree = check_stage(degree)

    def is_right(update: Call, *_like: object) -> bool:
        return _updates_checks(update, tested_degree, messages.dtype)

    floats, sources = np.zeros(1, np.float32), np.zeros(1, np.uint32)
    return stage.bind(is_right, 0, 0, 0, sources, floats, messages, floats)


def _updates_checks(update: Call, degree: int, message_type: np.dtype) -> bool:
    """Two blocks of checks, each edge with a bit of its own, against the tanh rule."""
    llrs = np.random.default_rng(degree).normal(0, 4, (2, degree, WIDTH))
    messages = _stored(np.ones(llrs.size), message_type)
    beliefs, scratch = np.exp(llrs.ravel()).astype(np.float32), _zeros(degree * SCRATCH_PER_EDGE)
    sources = _with_spare(np.arange(llrs.size, dtype=np.uint32))
    unsatisfied = update(degree, 0, llrs.size, sources, beliefs, messages, scratch)
    soft = np.tanh(llrs / 2)
    parity = soft.prod(axis=1, keepdims=True)
    expected = 2 * np.arctanh(parity / soft)
    return unsatisfied == (parity < 0).sum() and _agree(_ratios(messages), expected.ravel())


def propagates(decode: Call, wiring: Wiring, work: Workspace, *_like: object) -> bool:
    """One sum-product iteration of the (7,4) Hamming code."""
    layout = lay_out(TannerGraph.from_matrix(_HAMMING))
    llrs = np.array([1.5, -0.4, 2.0, 0.9, -1.1, 0.3, 2.6])
    ones = np.ones(len(layout.check_sources) + WIDTH)
    messages = _stored(ones, np.dtype(np.float32))[None]
    short_messages = _stored(ones, np.dtype(np.uint16))[None]
    in_use = short_messages if work.short_messages.size else messages
    beliefs = np.full(WIDTH + 1, 2.0**BELIEF_BITS, np.float32)
    beliefs[layout.places] = np.exp(llrs)
    sources = np.where(layout.check_sources == CERTAIN, np.uint32(WIDTH), layout.check_sources)
    wiring = wiring._replace(
        code=np.zeros(1, np.int64),
        check_runs=layout.check_runs[None],
        check_stages=np.array([[bind_checks(4, in_use[0])]]),
        check_sources=_with_spare(sources)[None],
        variable_runs=layout.variable_runs[None],
        variable_sources=_with_spare(layout.variable_sources)[None],
    )
    work = work._replace(
        messages=messages,
        short_messages=short_messages,
        beliefs=beliefs,
        extrinsics=_zeros(WIDTH)[None],
        scratch=_zeros(8 * SCRATCH_PER_EDGE),
    )
    outcome = decode(wiring, work, 0, False)
    soft = np.where(_HAMMING, np.tanh(llrs / 2), 1)
    parity = soft.prod(axis=1, keepdims=True)
    expected = (2 * np.arctanh(parity / soft) * _HAMMING).sum(axis=0)
    return outcome == 2 * (parity < 0).sum() and _agree(work.extrinsics[0, layout.places], expected)


def decodes_trellis(decode: Call, wiring: Wiring, work: Workspace, *_like: object) -> bool:
    """The (7,5) code with four message bits, against a sum over its 16 codewords."""
    messages = np.array(list(product((0, 1), repeat=4)))
    outputs = [
        [np.convolve(bits, taps) % 2 for taps in ([1, 1, 1], [1, 0, 1])] for bits in messages
    ]
    words = np.transpose(outputs, (0, 2, 1)).reshape(len(messages), -1)
    llrs = np.random.default_rng(0).normal(0, 1, words.shape[1])
    trellis = arrange_trellis((0o7, 0o5), words.shape[1] // 2)
    ratios = _zeros(trellis.places)
    ratios[: len(llrs)] = np.exp(llrs)
    wiring = wiring._replace(
        code=np.zeros(1, np.int64),
        trellis=trellis.shape[None],
        check_sources=trellis.sources[None],
        variable_sources=trellis.targets[None],
    )
    work = work._replace(
        ratios=ratios, extrinsics=_zeros(trellis.places)[None], scratch=_zeros(trellis.scratch)
    )
    decode(wiring, work, 0, False)
    bits, likelihoods = np.hstack([words, messages]), np.exp(-words @ llrs)
    expected = np.log(likelihoods @ (1 - bits) / (likelihoods @ bits))
    expected[: len(llrs)] -= llrs
    return _agree(work.extrinsics[0, : len(expected)], expected)


def separates(separate: Call, mixing: Mixing, *_like: object) -> bool:
    """Two users on eight channel uses, against the filter that `mixing` calls for."""
    rng, noise = np.random.default_rng(0), 0.1
    antennas = min(mixing.columns.shape[2] // 2, 2)
    parts = rng.normal(0, 0.5, (2, antennas, 2, WIDTH))  # [user, antenna, part, use]
    samples = rng.normal(size=(2 * antennas, WIDTH))
    means, variances = rng.uniform(-0.5, 0.5, (4, WIDTH)), rng.uniform(0.1, 0.7, (4, WIDTH))
    is_fixed = not len(mixing.by_use)
    if is_fixed:
        parts[:] = parts[..., :1]
    in_phase, quadrature = parts, parts[:, :, ::-1] * np.array([[-1], [1]])
    columns = np.stack([in_phase, quadrature], axis=1).reshape(4, 2 * antennas, WIDTH)
    small = mixing._replace(
        columns=np.ascontiguousarray(columns[None, ..., 0]),
        bounds=np.array([0, WIDTH]),
        by_use=np.zeros((4, 2 * antennas, BATCH)),
    )
    received = np.append(samples, parts).astype(np.float32)
    sums = [rails.reshape(2, -1).astype(np.float32) for rails in (-means, variances)]
    separate(small, lmmse.batch_for(small.columns, BATCH), received, noise, *sums)

    residual = samples - np.einsum("cru,cu->ru", columns, means)
    covariance = np.einsum("cru,cu,csu->urs", columns, variances, columns)
    covariance += noise * np.eye(2 * antennas)
    filters = columns  # one antenna under fading: a projection on each rail
    if is_fixed or antennas > 1:
        filters = np.einsum("urs,csu->cru", np.linalg.inv(covariance), columns)
    filters = filters / np.einsum("cru,cru->cu", filters, columns)[:, None]
    expected_samples = np.einsum("cru,ru->cu", filters, residual)
    expected_variances = np.einsum("cru,urs,csu->cu", filters, covariance, filters) - noise
    found = np.reshape(sums, (2, 4, WIDTH))
    return bool(np.allclose(found, [expected_samples, expected_variances], rtol=1e-3, atol=1e-4))


def _agree(ratios: np.ndarray, llrs: np.ndarray) -> bool:
    return bool(np.allclose(ratios, np.exp(llrs), rtol=_LLR_TOLERANCE, atol=0))


def _zeros(count: int) -> np.ndarray:
    return np.zeros(count, np.float32)


def _with_spare(indices: np.ndarray) -> np.ndarray:
    """The same indices, followed in memory by the zeros that a gather looks ahead to."""
    return np.pad(indices, (0, SPARE_BYTES))[: len(indices)]


def _stored(ratios: np.ndarray, message_type: np.dtype) -> np.ndarray:
    """As float32, or in the 16 bits of `lanes`: a 6-bit exponent from −32, and 10 of mantissa."""
    if message_type == np.float32:
        return ratios.astype(np.float32)
    mantissa, exponent = np.frexp(ratios)
    return ((exponent + 31) * 1024 + np.round((2 * mantissa - 1) * 1024)).astype(np.uint16)


def _ratios(messages: np.ndarray) -> np.ndarray:
    """The inverse of `_stored`."""
    if messages.dtype == np.float32:
        return messages
    exponent, mantissa = np.divmod(messages.astype(int), 1024)
    return np.ldexp(1 + mantissa / 1024, exponent - 32)
