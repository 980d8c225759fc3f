"""Small cases that the receiver's stages must get right before they are used.

Each function takes a stage and the arguments that it will be called with, and borrows only their
types. It compares the stage with the textbook formula in float64, in about a millisecond.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from ..codes.graph import TannerGraph
from ..codes.graphs.layout import CERTAIN, lay_out
from ..kernels import lmmse
from ..kernels.bcjr import arrange_trellis
from ..kernels.lanes import SPARE_BYTES, WIDTH
from .decoder import BELIEF_BITS, SCRATCH_PER_EDGE, check_stage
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


def filters_fixed_gains(separate: Call, mixing: Mixing, *_like: object) -> bool:
    """The LMMSE filter for QPSK at two antennas."""
    return _separates(separate, mixing, antennas=2, rails=2, is_fixed=True)


def filters_fading(separate: Call, mixing: Mixing, *_like: object) -> bool:
    """The LMMSE filter for QPSK at two antennas, and for BPSK at one."""
    return all(_separates(separate, mixing, antennas=count, rails=count) for count in (1, 2))


def projects_rails(separate: Call, mixing: Mixing, *_like: object) -> bool:
    """The matched filter of each rail, for QPSK at one antenna."""
    return _separates(separate, mixing, antennas=1, rails=2, is_lmmse=False)


def _separates(
    separate: Call,
    mixing: Mixing,
    antennas: int,
    rails: int,
    is_fixed: bool = False,
    is_lmmse: bool = True,
) -> bool:
    """Two users, on a number of channel uses that ends within a vector."""
    rng, noise, uses, rows = np.random.default_rng(0), 0.1, WIDTH + 3, 2 * antennas
    parts = rng.normal(0, 0.5, (2, antennas, 2, uses))  # [user, antenna, part, use]
    if is_fixed:
        parts[:] = parts[..., :1]
    in_phase, quadrature = parts, parts[:, :, ::-1] * np.array([[-1], [1]])
    columns = np.stack([in_phase, quadrature][:rails], axis=1).reshape(2 * rails, rows, uses)
    samples = rng.normal(size=(rows, uses))
    means = rng.uniform(-0.5, 0.5, (len(columns), uses))
    variances = rng.uniform(0.1, 0.7, means.shape)
    small = mixing._replace(
        columns=np.ascontiguousarray(columns[None, ..., 0]),
        bounds=np.array([0, uses]),
        by_use=np.zeros((len(columns), rows, BATCH)),
        rails=rails,
    )
    received = _with_spare(np.append(samples, parts).astype(np.float32))
    sums = _with_spare(np.append(-means, variances).astype(np.float32)).reshape(2, 2, -1)
    separate(small, lmmse.batch_for(small.columns, BATCH), received, noise, *sums)

    residual = samples - np.einsum("cru,cu->ru", columns, means)
    covariance = np.einsum("cru,cu,csu->urs", columns, variances, columns) + noise * np.eye(rows)
    filters = np.einsum("urs,csu->cru", np.linalg.inv(covariance), columns) if is_lmmse else columns
    filters = filters / np.einsum("cru,cru->cu", filters, columns)[:, None]
    expected_samples = np.einsum("cru,ru->cu", filters, residual)
    expected_variances = np.einsum("cru,urs,csu->cu", filters, covariance, filters) - noise
    expected = np.append(expected_samples, expected_variances)
    return bool(np.allclose(sums.ravel(), expected, rtol=1e-3, atol=1e-4))


def _agree(ratios: np.ndarray, llrs: np.ndarray) -> bool:
    return bool(np.allclose(ratios, np.exp(llrs), rtol=_LLR_TOLERANCE, atol=0))


def _zeros(count: int) -> np.ndarray:
    return np.zeros(count, np.float32)


def _with_spare(values: np.ndarray) -> np.ndarray:
    """The same values, followed in memory by zeros, since loads and gathers read ahead."""
    return np.pad(values, (0, SPARE_BYTES))[: len(values)]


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
