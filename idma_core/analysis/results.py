"""What an analysis reports. Every row of numbers has one entry for each user."""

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


class Verdict(Model):
    """Whether the codes decode at infinite length, by the EXIT estimate or by density evolution.

    `threshold_db` is `None` if they never do. `stability_db` is `None` if they are always stable.
    `stalled_user` is the one furthest behind the planned path where decoding halts: at the
    scenario's SNR, or else just under the threshold. `ber_curve` holds (SNR, BER, each user's BER).

    `ber` is that of all users at the scenario's SNR. Unless the verdict is `sharp`, some code's BER
    only falls gradually, and `threshold_db` is merely where it passes 1e-6. The interference has
    then `cleared` if every user gets within 0.4 dB of what it would get alone, which holds from
    `clears_db` on; that is `None` if it always or never does. `single_user` holds (SNR, BER)
    without interference.

    With `few_interferers`, the interference is strong and far from Gaussian, which both models
    assume it to be. They can then be far too hopeful.
    """

    model: Literal["exit", "de"]
    threshold_db: float | None
    limit_db: float
    stability_db: float | None
    decodes: bool
    stalled_user: int | None
    trajectory: Trajectory = Field(repr=False)
    ber_curve: tuple[tuple[float, float, Row], ...] = Field((), repr=False)
    densities: tuple[Densities, ...] = Field((), repr=False)
    ber: float | None = None
    sharp: bool = True
    cleared: bool = True
    clears_db: float | None = None
    single_user: tuple[tuple[float, float], ...] = Field((), repr=False)
    few_interferers: bool = False

    def _repr_markdown_(self) -> str:
        from .wording import explanation, headline  # which imports this module

        model = "density evolution" if self.model == "de" else "the EXIT estimate"
        return f"**{headline(self)}.** For very long codes, by {model}. {explanation(self)}"


class Tunnel(Model):
    """The least gap from the DEC curve across to the ESE curve, at (`snr`, `mse`) on the latter."""

    width_db: float
    snr: float
    mse: float
