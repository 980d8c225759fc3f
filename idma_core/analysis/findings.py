"""The numbers that an evolution finds for a scenario. Every row has one entry for each user."""

from typing import Literal

from pydantic import Field

from ..model import Model

Row = tuple[float, ...]


class Trajectory(Model):
    """The course of decoding at one SNR. Row i belongs to iteration `steps[i]`.

    `snr` is the ESE's output at the MSEs of the iteration before; `mse` and `ber` are the result.
    """

    snr_db: float
    converged: bool
    iterations: int
    steps: tuple[int, ...]
    snr: tuple[Row, ...]
    mse: tuple[Row, ...]
    ber: tuple[Row, ...]


class Densities(Model):
    """The variable nodes' output LLR given bit 0, with the moments of the mass on `llr`."""

    iteration: int
    llr: Row
    by_user: tuple[Row, ...]
    mean: Row
    variance: Row


class Findings(Model):
    """The fields of a verdict, without the words that `results.Verdict` shows them in."""

    model: Literal["exit", "de"]  # the EXIT estimate, or density evolution
    threshold_db: float | None  # `None` if the codes never decode
    limit_db: float  # the Shannon limit
    stability_db: float | None  # `None` if the codes are always stable
    decodes: bool  # at the scenario's SNR
    stalled_user: int | None  # furthest behind the planned path where decoding halts
    trajectory: Trajectory = Field(repr=False)
    ber_curve: tuple[tuple[float, float, Row], ...] = Field((), repr=False)  # SNR, BER, each user's
    densities: tuple[Densities, ...] = Field((), repr=False)
    ber: float | None = None  # of all users, at the scenario's SNR
    sharp: bool = True  # whether every code has a threshold
    cleared: bool = True  # whether each user gets nearly the SNR that it would get alone
    clears_db: float | None = None  # from which that holds; `None` if always or never
    single_user: tuple[tuple[float, float], ...] = Field((), repr=False)  # SNR, BER alone
    few_interferers: bool = False  # whether the interference is too far from Gaussian to trust
    budget: str = ""  # within which the codes must decode, as a phrase; empty if there is none
