"""What every evolution takes and gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from ..codes.code import Code
from ..codes.ensemble import Ensemble
from ..codes.matrix_code import MatrixCode
from ..theory.arrays import Floats
from ..theory.channel import Channel
from ..theory.multi_antenna import MultiAntenna
from ..theory.single_antenna import SingleAntenna

DECODED_BER = 1e-6  # decoding has succeeded once every user's BER is below this
STALLED = 3e-6  # and has failed once no user's messages improve by this part in an iteration
MAX_ITERATIONS = 20_000

_ONE_MESSAGE = Ensemble(variable={1: 1}, check={2: 1})


class CodeTable(NamedTuple):
    """Ensembles for a kernel: a row for each, padded with zero fractions."""

    variable_degrees: NDArray[np.int64]
    variable_fractions: Floats
    node_fractions: Floats
    check_degrees: NDArray[np.int64]
    check_fractions: Floats


@dataclass(frozen=True, eq=False)
class System:
    """With one antenna, layers that share a power and a code evolve alike, and form one group.

    `channel` and `codes` have a user for each group. The scenario's user k is in `group_of[k]`.
    """

    channel: Channel
    codes: tuple[Code, ...]
    group_of: NDArray[np.int64]

    @classmethod
    def of(cls, channel: Channel, codes: Sequence[Code]) -> Self:
        codes = [
            c.ensemble if isinstance(c, MatrixCode) and not c.is_structured else c for c in codes
        ]
        if not isinstance(channel, SingleAntenna):
            return cls(channel, tuple(codes), np.arange(channel.users))
        groups: dict[tuple[float, Code], int] = {}
        keys = zip((channel.powers / channel.layers).tolist(), codes, strict=True)
        group_of = np.array([groups.setdefault(key, len(groups)) for key in keys])
        merged = replace(
            channel,
            powers=np.bincount(group_of, channel.powers).astype(float),
            layers=np.bincount(group_of, channel.layers).astype(float),
            antennas=np.ones(len(groups)),
        )
        return cls(merged, tuple(code for _, code in groups), group_of)

    @property
    def counts(self) -> NDArray[np.int64]:
        """The layers in each group."""
        return self.channel.layers.astype(np.int64)

    @property
    def powers(self) -> Floats:
        """With one antenna, the power of one layer of each group."""
        assert isinstance(self.channel, SingleAntenna)
        return self.channel.powers / self.channel.layers

    @property
    def is_plain(self) -> bool:
        """Whether it has one antenna, and only codes that their degrees describe."""
        ensembles = all(isinstance(code, Ensemble) for code in self.codes)
        return ensembles and isinstance(self.channel, SingleAntenna)

    @cached_property
    def code_table(self) -> CodeTable:
        """A code that is no ensemble has the row of one bit with a single message."""
        codes = [code if isinstance(code, Ensemble) else _ONE_MESSAGE for code in self.codes]
        return CodeTable(*(padded_rows([getattr(c, f) for c in codes]) for f in CodeTable._fields))

    def stability_snr(self, snr_db: float) -> Floats:
        """ρ_max; for several antennas, the ρ whose exp(−ρ/2) is the mean of theirs."""
        channel = self.channel.at(snr_db)
        if not isinstance(channel, MultiAntenna):
            return channel.ese_snr(np.zeros(channel.users))
        snr = channel.antenna_snr(np.zeros(channel.users))
        each = [snr[channel.owners == k] for k in range(channel.users)]
        return np.array([2 * (np.log(len(own)) - np.logaddexp.reduce(-own / 2)) for own in each])

    def stability_db(self) -> float:
        """The SNR above which λ₂ η′(1) < exp(ρ_max/2) for every ensemble; −inf if always."""
        gains = [code.loop_gain if isinstance(code, Ensemble) else 0.0 for code in self.codes]
        least = 2 * np.log(np.maximum(gains, 1.0))

        def lack(snr_db: float) -> float:
            return float(np.max((least - self.stability_snr(snr_db))[least > 0]))

        return float(brentq(lack, -200, 300)) if least.any() else -np.inf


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
