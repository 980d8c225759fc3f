"""What every evolution takes and gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from ..codes.ensemble import Ensemble
from ..theory.arrays import Floats
from ..theory.channel import Channel

DECODED_BER = 1e-6  # decoding has succeeded once every user's BER is below this
STALLED = 3e-6  # and has failed once no user's messages improve by this part in an iteration
MAX_ITERATIONS = 20_000


class CodeTable(NamedTuple):
    """Ensembles for a kernel: a row for each, padded with zero fractions."""

    variable_degrees: NDArray[np.int64]
    variable_fractions: Floats
    node_fractions: Floats
    check_degrees: NDArray[np.int64]
    check_fractions: Floats


@dataclass(frozen=True, eq=False)
class System:
    """Layers that share a power and a code evolve alike, so they form one group.

    Group i has `counts[i]` layers of power `powers[i]` each. User k is in `group_of[k]`.
    """

    powers: Floats
    counts: NDArray[np.int64]
    codes: tuple[Ensemble, ...]
    group_of: NDArray[np.int64]

    @classmethod
    def of(cls, channel: Channel, codes: Sequence[Ensemble]) -> Self:
        groups: dict[tuple[float, Ensemble], int] = {}
        keys = zip((channel.powers / channel.layers).tolist(), codes, strict=True)
        group_of = np.array([groups.setdefault(key, len(groups)) for key in keys])
        counts = np.bincount(group_of, channel.layers).astype(np.int64)
        powers, distinct = zip(*groups, strict=True)
        return cls(np.array(powers), counts, distinct, group_of)

    def code_table(self) -> CodeTable:
        def padded(name: str) -> NDArray:
            rows = [getattr(code, name) for code in self.codes]
            return np.array([np.pad(row, (0, max(map(len, rows)) - len(row))) for row in rows])

        return CodeTable(*map(padded, CodeTable._fields))

    def stability_db(self) -> float:
        """The SNR above which λ₂ η′(1) < exp(ρ_max/2) for every code; −inf if always."""
        least = max(
            2 * np.log(max(code.loop_gain, 1.0)) / power
            for code, power in zip(self.codes, self.powers, strict=True)
        )
        return float(10 * np.log10(least)) if least > 0 else -np.inf


@dataclass(frozen=True, eq=False)
class Course:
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
    ) -> Course:
        """Run from no knowledge, or from an earlier `Course.state`, until decoded or stalled."""


def noise_at(snr_db: float) -> float:
    return 10 ** (-snr_db / 10)
