"""What a scenario's receiver lacks of the ideal one, and what follows from that, in words.

The ideal receiver knows the gains, and has the default `ReceiverSettings`: the iterative ESE with
sum-product decoders. The models are EXIT analysis and density evolution. A budget is the limit on
`iterations`, with the `inner` decoder iterations of each.
"""

import math
from typing import NamedTuple

import numpy as np

from .receiver_settings import DEFAULT_ITERATIONS, ReceiverSettings
from .scenario import Scenario
from .theory.channels.multipath import symbol_ns

_NORMAL_PREFIX = 144 / 2048  # of an OFDM symbol, in LTE and 5G
_NOTABLE_SHARE = 0.01  # of the gains' power
_ESTIMATIONS = {
    "iterative": "iterative estimation",
    "pilots": "estimation from them alone",
    "known": "known gains",
}


class Reference(NamedTuple):
    """The scenario to measure a receiver against, and what sets it apart, as a phrase."""

    scenario: Scenario
    name: str


def differences(scenario: Scenario) -> list[str]:
    """A phrase for the pilots, and for each of the receiver's choices that is not the default."""
    phrases = scenario.receiver.differences()
    if scenario.pilots:
        pilots = "1 pilot" if scenario.pilots == 1 else f"{scenario.pilots:,} pilots"
        phrases.insert(0, f"{pilots} with {_ESTIMATIONS[scenario.receiver.estimation]}")
    return phrases


def estimates_gains(scenario: Scenario) -> bool:
    return bool(scenario.pilots) and scenario.receiver.estimation != "known"


def reference_of(scenario: Scenario) -> Reference | None:
    """The same with known gains, or else with the ideal receiver; `None` if it has that."""
    receiver = scenario.receiver
    if estimates_gains(scenario):
        known = scenario.replace(receiver=receiver.replace(estimation="known"))
        return Reference(known, "known gains")
    simulated = receiver  # but without the choices that make no difference to a simulation
    if receiver.iterations == DEFAULT_ITERATIONS:
        simulated = simulated.replace(iterations=None)
    if _lacks_ldpc(scenario):
        simulated = simulated.overruled({"decoder": "sum-product", "inner": 1})
    if not simulated.differences():
        return None
    ideal = ReceiverSettings(estimation=receiver.estimation)
    is_only_map = simulated == ideal.replace(kind="map")
    return Reference(
        scenario.replace(receiver=ideal), "the ESE" if is_only_map else "the ideal receiver"
    )


def model_caveat(scenario: Scenario, subject: str, takes_budget: bool = False) -> str:
    """A warning that a model's result is for the ideal receiver; empty if the scenario has that.

    `subject` opens the sentence, as in "This chart is". If the model `takes_budget` into account,
    the budget is no cause for a warning.
    """
    receiver = scenario.receiver
    if takes_budget:
        receiver = receiver.replace(iterations=None, inner=1)
    unmodelled = receiver.differences()
    if estimates_gains(scenario):
        unmodelled.insert(0, "estimated gains")
    if not unmodelled:
        return ""
    return (
        f"{subject} for the ideal receiver, since no model covers yours ({', '.join(unmodelled)}). "
        "Measured answers are for yours."
    )


def notes(scenario: Scenario) -> list[str]:
    """Sentences on what the pilots cost, and on choices that may not do what was meant."""
    sentences = _pilot_notes(scenario) if scenario.pilots else []
    receiver, fading = scenario.receiver, scenario.fading
    if (receiver.decoder == "min-sum" or receiver.inner > 1) and _lacks_ldpc(scenario):
        sentences.append("Min-sum and inner iterations apply to LDPC codes, and no user has one.")
    if fading and (multipath := fading.multipath):
        if fading.coherence == 1:
            sentences.append(
                "The taps are drawn anew for each channel use, so they act as flat fading. "
                "Choose a longer coherence."
            )
        reached = scenario.within_reach().fading
        if reached and reached.subcarriers < fading.subcarriers:
            sentences.append(
                f"A frame reaches only {reached.subcarriers:,} of the {fading.subcarriers:,} "
                "subcarriers."
            )
        longest_delay_ns = multipath.delays_ns[-1]
        if longest_delay_ns > _NORMAL_PREFIX * symbol_ns(fading.spacing_khz):
            sentences.append(
                f"The delay of {longest_delay_ns:,.0f} ns exceeds a normal cyclic prefix. The "
                "prefix is taken to be long enough, and counts in no rate."
            )
    return sentences


def _lacks_ldpc(scenario: Scenario) -> bool:
    """Whether every user has a code, and none of those has checks."""
    return all(user.code and not user.code.ensemble for user in scenario.users)


def _pilot_notes(scenario: Scenario) -> list[str]:
    sentences, users, pilots = [], len(scenario.users), scenario.pilots or 0
    if (share := scenario.data_share) < 1:
        sentences.append(
            f"The pilots take {1 - share:.1%} of the channel uses, which costs "
            f"{-10 * math.log10(share):.2f} dB of Eb/N0."
        )
    unresolved = _unresolved_share(scenario)
    if estimates_gains(scenario) and (pilots < users or unresolved >= _NOTABLE_SHARE):
        cause = "too few for all users' taps"
        if pilots < users:
            cause = f"fewer than the {users} users, so they are not orthogonal"
        remedy = "That leaves an error floor."
        if scenario.receiver.estimation == "iterative" and scenario.receiver.kind != "noise":
            remedy = "The decoders must find the rest, and frames in which they cannot start fail."
        sentences.append(
            f"The pilots are {cause}. At any SNR, they leave at least {unresolved:.0%} of the "
            f"gains' power unknown. {remedy}"
        )
    return sentences


def _unresolved_share(scenario: Scenario) -> float:
    """The least share of the gains' power that the pilots leave unknown.

    A mode is an eigenvector of a user's gains' covariance over the subcarriers that a block's data
    reach. P pilots can resolve at most the P strongest modes of all users.
    """
    fading, mode_powers = scenario.within_reach().fading, np.ones(1)
    if fading and (multipath := fading.multipath):
        band = fading.band
        if fading.coherence != "frame":
            band = min(band, fading.coherence - (scenario.pilots or 0))
        mode_powers, _ = multipath.modes(np.arange(band))
    powers = np.sort(np.outer(scenario.powers, mode_powers).ravel())[::-1]
    return float(powers[scenario.pilots :].sum())
