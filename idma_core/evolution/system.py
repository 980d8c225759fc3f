"""What every evolution takes and gives."""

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


@dataclass(frozen=True, eq=False)
class System:
    """Layers that the channel treats alike, with one code and repetition, form one group.

    `channel`, `codes` and `repeats` have a user for each group. The scenario's user k is in
    `group_of[k]`.
    """

    channel: Channel
    codes: tuple[Code, ...]
    repeats: NDArray[np.int64]
    group_of: NDArray[np.int64]

    @classmethod
    def of(cls, channel: Channel, codes: Sequence[Code], repeats: Sequence[int] = ()) -> Self:
        groups: dict[tuple[float, Code, int], int] = {}
        stand_ins = [code.analysed for code in codes]
        keys = zip(channel.likeness().tolist(), stand_ins, repeats or [1] * len(codes), strict=True)
        group_of = np.array([groups.setdefault(key, len(groups)) for key in keys])
        _, distinct, each = zip(*groups, strict=True)
        return cls(channel.merged(group_of), distinct, np.array(each), group_of)

    @property
    def counts(self) -> NDArray[np.int64]:
        """The layers in each group."""
        return self.channel.layers.astype(np.int64)

    def stability_snr(self, snr_db: float) -> Floats:
        """r ρ_max: what each code bit gets from all its copies, once all else is known."""
        return self.repeats * self.channel.at(snr_db).stability_snr()

    def stability_db(self) -> float:
        """The SNR above which λ₂ η′(1) < exp(r ρ_max/2) for every ensemble; −inf if always."""
        least = 2 * np.log(np.maximum([code.loop_gain for code in self.codes], 1.0))

        def lack(snr_db: float) -> float:
            return float(np.max((least - self.stability_snr(snr_db))[least > 0]))

        if not least.any():
            return -np.inf
        return float(brentq(lack, -200, 300)) if lack(300) < 0 else 300.0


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
    """One iteration is an ESE pass and one flooding iteration of every decoder."""

    def __call__(
        self,
        system: System,
        snr_db: float,
        start: Floats | None = None,
        iterations: int = MAX_ITERATIONS,
    ) -> History:
        """Run from no knowledge, or from an earlier `History.state`, until decoded or stalled."""
