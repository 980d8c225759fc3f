"""What an analysis reports: a `Verdict` on the codes, and the `Tunnel` of one user.

The planned path is the route on which the users' MSEs are meant to fall from 1 to 0. Along it, a
user's ESE curve gives the SNR that it gets at each MSE, and its DEC curve the SNR that its decoder
needs for that MSE.
"""

from ..model import Model
from ..saving import Savable
from .findings import Findings
from .wording import explanation, headline


class Verdict(Findings, Savable):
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

    def __repr__(self) -> str:
        return f"<Verdict: {headline(self)}>"

    def _repr_markdown_(self) -> str:
        """The verdict in words, as a notebook shows it."""
        model = "density evolution" if self.model == "de" else "the EXIT estimate"
        return f"**{headline(self)}.** For very long codes, by {model}. {explanation(self)}"


class Tunnel(Model):
    """The least gap from the DEC curve across to the ESE curve, at (`snr`, `mse`) on the latter."""

    width_db: float
    snr: float
    mse: float
