"""What every evolution takes and gives: a `System` of channel and codes, and a run's `History`.

An evolution is a model of iterative decoding at infinite length: the EXIT recursion or density
evolution. A layer is one of a user's superposed codewords.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from ..codes.code import Code
from ..theory.arrays import Floats
from ..theory.channels.channel import Channel

DECODED_BER = 1e-6  # decoding has succeeded once every user's BER is below this
STALLED = 3e-6  # and has failed once no user's messages improve by this part in an iteration
MAX_ITERATIONS = 20_000
_LOWEST_STABLE_DB, _HIGHEST_STABLE_DB = -200.0, 300.0  # between which stability is sought


@dataclass(frozen=True, eq=False)
class System:
    """Layers that the channel treats alike, with one code and repetition, form one group.

    `channel`, `codes` and `repeats` have a user for each group. The scenario's user k is in
    `group_of[k]`. Each ESE pass is followed by `inner` iterations of the decoders. A `budget` is
    the most passes that a run has after its first.
    """

    channel: Channel
    codes: tuple[Code, ...]
    repeats: NDArray[np.int64]
    group_of: NDArray[np.int64]
    inner: int = 1
    budget: int | None = None

    @classmethod
    def of(cls, channel: Channel, codes: Sequence[Code], repeats: Sequence[int] = ()) -> Self:
        """The system of users with these codes, in groups. By default no bit is repeated."""
        if not repeats:
            repeats = [1] * len(codes)
        stand_ins = [code.analysed for code in codes]  # at infinite length, such as an ensemble
        group_by_key: dict[tuple[float, Code, int], int] = {}
        groups = []
        for key in zip(channel.group_labels().tolist(), stand_ins, repeats, strict=True):
            if key not in group_by_key:
                group_by_key[key] = len(group_by_key)
            groups.append(group_by_key[key])
        group_of = np.array(groups)
        _, group_codes, group_repeats = zip(*group_by_key, strict=True)
        return cls(channel.merged(group_of), group_codes, np.array(group_repeats), group_of)

    @property
    def counts(self) -> NDArray[np.int64]:
        """The layers in each group."""
        return self.channel.layers.astype(np.int64)

    def stability_snr(self, snr_db: float) -> Floats:
        """The SNR that each group's code bits get from all their copies, once all else is known."""
        return self.repeats * self.channel.at(snr_db).stability_snr()

    def stability_db(self) -> float:
        """The SNR above which every group's decoder is stable; −inf if they always are.

        An ensemble is stable if its loop gain λ₂ η′(1) is below exp(`stability_snr`/2).
        """
        needed_snr = 2 * np.log(np.maximum([code.loop_gain for code in self.codes], 1.0))

        def shortfall(snr_db: float) -> float:
            return float(np.max((needed_snr - self.stability_snr(snr_db))[needed_snr > 0]))

        if not needed_snr.any():
            return -np.inf
        if shortfall(_HIGHEST_STABLE_DB) < 0:
            return float(brentq(shortfall, _LOWEST_STABLE_DB, _HIGHEST_STABLE_DB))
        return _HIGHEST_STABLE_DB


def padded_rows(rows: Sequence[np.ndarray]) -> np.ndarray:
    """Rows of unequal lengths as one array, ending in zeros."""
    table = np.zeros((len(rows), max(map(len, rows))), rows[0].dtype)
    for target, row in zip(table, rows, strict=True):
        target[: len(row)] = row
    return table


@dataclass(frozen=True, eq=False)
class History:
    """One run. `mse` and `ber` are shaped [iteration, group]; `state` is where it ended."""

    converged: bool
    mse: Floats
    ber: Floats
    state: Floats

    @property
    def iterations(self) -> int:
        return len(self.mse)


class Evolution(Protocol):
    """A model of decoding, which iterates an ESE pass and flooding iterations of every decoder."""

    def __call__(
        self,
        system: System,
        snr_db: float,
        start: Floats | None = None,
        iterations: int = MAX_ITERATIONS,
    ) -> History:
        """Run from no knowledge, or from an earlier `History.state`, until decoded or stalled."""


def within_budget(evolve: Evolution, steps: int) -> Evolution:
    """The model with at most `steps` iterations. It ignores `start`, which would add to them."""

    def limited(
        system: System, snr_db: float, start: Floats | None = None, iterations: int = MAX_ITERATIONS
    ) -> History:
        return evolve(system, snr_db, start=None, iterations=min(iterations, steps))

    return limited
