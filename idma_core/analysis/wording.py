"""A verdict in plain words, for the page and the command line alike.

A verdict is `sharp` if every code has a threshold. Its `model` is "exit" for the EXIT estimate or
"de" for density evolution, and its `budget` names the receiver's limit on iterations, if any.
"""

import math
import re

from ..codes.code import Code
from ..evolution.system import DECODED_BER
from ..receiver_notes import differences, model_caveat
from ..scenario import Scenario
from ..theory.channels.antennas import antenna_spread_db
from .findings import Findings

NO_FURTHER_USERS = "fixed channel matrices say nothing of further users; use fading"
NO_THRESHOLD = (
    "with one draw of the gains for each frame, no threshold exists: at any SNR, some frames fade "
    "too deeply. The outage probability is the reference, and simulation gives the error rate"
)
_MOST_REMARKED = 8  # distinct codes whose remarks are listed
_ROUNDING_DB = 0.005  # half of the last digit shown
_LEAST_ANTENNA_SPREAD_DB = 0.05  # a smaller one would be shown as 0.0 dB
_LARGEST_POWER_OF_TEN = 0.0104  # up to here, a rate rounds to 10⁻² or less
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def headline(verdict: Findings, has_length: bool = False) -> str:
    """The verdict in one line, which is worded with care for a code that `has_length`.

    Such a code needs more SNR than the verdict says.
    """
    if not verdict.sharp:
        return f"Predicted BER {error_rate(verdict.ber or 0.0)}"
    if verdict.threshold_db is None:
        return "Does not decode at any SNR"
    margin = abs(verdict.trajectory.snr_db - max(verdict.threshold_db, verdict.limit_db))
    if verdict.decodes and has_length:
        return f"Very long codes of this kind would have {margin:.2f} dB to spare"
    if verdict.decodes:
        return f"Decodes, with {margin:.2f} dB to spare"
    return f"Does not decode: {margin:.2f} dB short"


def error_rate(rate: float) -> str:
    """A predicted rate to two digits, such as 0.29 or 1.7·10⁻⁴. The models end at 10⁻⁶."""
    if rate < DECODED_BER:
        return "below 10⁻⁶"
    return f"{rate:.2g}" if rate >= 0.01 else power_of_ten(rate)


def power_of_ten(rate: float) -> str:
    """The rate to two digits, as a power of ten if it is small: 0.3, 10⁻² or 1.7·10⁻⁴."""
    if rate > _LARGEST_POWER_OF_TEN:
        return f"{rate:.2g}"
    digits, exponent = f"{rate:.1e}".split("e")
    power = f"10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return power if digits == "1.0" else f"{digits}·{power}"


def is_artefact(verdict: Findings) -> bool:
    """Whether the model's threshold lies below the Shannon limit, where no code decodes."""
    return verdict.threshold_db is not None and verdict.threshold_db < verdict.limit_db


def _gradual_explanation(verdict: Findings) -> str:
    """The explanation for codes whose BER only falls gradually."""
    parts = ["These codes have no sharp threshold."]
    if verdict.clears_db is not None:
        away = verdict.clears_db - verdict.trajectory.snr_db
        parts.append(
            f"The interference clears at SNR {verdict.clears_db:.2f} dB, {abs(away):.2f} dB "
            f"{'above' if away > 0 else 'below'} yours. From there on, the BER follows the "
            "single-user curve."
        )
    elif verdict.threshold_db is None and not verdict.cleared:
        parts.append("The interference never clears: use more repetition, or unequal powers.")
    if verdict.threshold_db is not None:
        parts.append(f"A BER of 10⁻⁶ needs {verdict.threshold_db:.2f} dB.")
    parts.append(f"The Shannon limit for no errors at all is {verdict.limit_db:.2f} dB.")
    return " ".join(parts)


def explanation(verdict: Findings) -> str:
    """A few sentences that give the threshold, what sets it, and what to do about it."""
    text = _sharp_explanation(verdict) if verdict.sharp else _gradual_explanation(verdict)
    if verdict.budget:
        text += f" This is within {verdict.budget}."
    if verdict.few_interferers:
        text += (
            " A few strong interferers are far from Gaussian, so this can be much too hopeful. "
            "Simulate before you rely on it."
        )
    return re.sub(r"(?<= )-(?=\d)", "−", text)


def _sharp_explanation(verdict: Findings) -> str:
    """The explanation for codes whose BER drops to zero at a threshold."""
    threshold_db, limit_db = verdict.threshold_db, verdict.limit_db
    is_below_limit = verdict.trajectory.snr_db < limit_db - _ROUNDING_DB
    limit_note = " No code of these rates decodes below the limit." if is_below_limit else ""
    users = len(verdict.trajectory.mse[0])
    stalled_number = None if verdict.stalled_user is None else verdict.stalled_user + 1
    if threshold_db is None and verdict.budget:
        return (
            "At no SNR does the BER fall below 10⁻⁶ in time. Allow more iterations, or lower the "
            f"rates. The Shannon limit is {limit_db:.2f} dB.{limit_note}"
        )
    if threshold_db is None and users == 1:
        return (
            "At no SNR does the BER fall below 10⁻⁶. Design a code, lower its rate, or use fewer "
            f"layers. The Shannon limit is {limit_db:.2f} dB.{limit_note}"
        )
    if threshold_db is None:
        return (
            f"Interference alone stops these codes, and user {stalled_number} stalls first. "
            "Design codes for the path, lower their rates, or make the powers more unequal. "
            f"The Shannon limit is {limit_db:.2f} dB.{limit_note}"
        )
    gap = f"The threshold is {threshold_db:.2f} dB, {abs(threshold_db - limit_db):.2f} dB"
    if is_artefact(verdict):
        parts = [f"{gap} below the Shannon limit of {limit_db:.2f} dB: an artefact of the model."]
    else:
        parts = [f"{gap} above the Shannon limit of {limit_db:.2f} dB."]
    if verdict.model == "de" and threshold_db == verdict.stability_db:
        parts.append("The stability condition sets the threshold, so use fewer degree-2 nodes.")
    elif stalled_number is not None and users > 1:
        opening = "Below the threshold, user" if verdict.decodes else "User"
        parts.append(f"{opening} {stalled_number} stalls first.")
    if verdict.decodes and verdict.model == "de":
        steps = verdict.trajectory.iterations  # of which a budget does not count the first
        parts.append(f"Decoding takes {steps - 1 if verdict.budget else steps:,} iterations.")
    elif not verdict.decodes:
        remedy = "lower a code rate" if is_below_limit else "design codes that need less"
        if verdict.budget and not is_below_limit:
            remedy = "allow more iterations"
        enough_db = math.ceil(max(threshold_db, limit_db) * 100) / 100
        parts.append(f"Raise the SNR to {enough_db:g} dB, or {remedy}.{limit_note}")
    return " ".join(parts)


def antenna_caveat(scenario: Scenario) -> str:
    """A warning if some user's antennas see unequal SNRs, or else an empty string."""
    spread = antenna_spread_db(scenario.channel(), scenario.vertices)
    if spread.max() < _LEAST_ANTENNA_SPREAD_DB:
        return ""
    return (
        f"User {spread.argmax() + 1}'s antennas differ by up to {spread.max():.1f} dB. Its one ESE "
        f"curve, its {scenario.modulation.upper()} rate and the EXIT estimate are approximations; "
        "DE and simulation treat each antenna as it is."
    )


def outage(scenario: Scenario) -> str:
    """A sentence on the share of frames that slow fading fails, whatever the codes."""
    share = scenario.outage()
    if share == 0:
        return (
            f"At {scenario.snr_db:g} dB, outage at these rates is too rare, if it occurs at all, "
            "to be estimated from the sampled gains."
        )
    return (
        f"At {scenario.snr_db:g} dB, outage alone fails {power_of_ten(share)} of the "
        "frames at these rates, whatever the codes."
    )


def has_length(scenario: Scenario) -> bool:
    """Whether the scenario, or any of its codes, fixes a frame length."""
    if scenario.length:
        return True
    return any(user.code.own_length for user in scenario.users if user.code is not None)


def caveats(scenario: Scenario) -> list[str]:
    """Sentences on what the verdicts of this scenario do not see."""
    sentences = []
    if scenario.fades_slowly and differences(scenario):  # pilots, or a receiver not the default
        sentences.append("The outage is for an ideal receiver. Measured answers are for yours.")
    elif on_receiver := model_caveat(scenario, "The models' verdicts are", takes_budget=True):
        sentences.append(on_receiver)
    if on_antennas := antenna_caveat(scenario):
        sentences.append(on_antennas)
    first_user_of: dict[Code, int] = {}
    for number, user in enumerate(scenario.users, start=1):
        if user.code is not None:
            first_user_of.setdefault(user.code, number)
    for code, number in list(first_user_of.items())[:_MOST_REMARKED]:
        for remark in code.remarks():
            sentences.append(f"User {number}'s code: {remark[0].lower()}{remark[1:]}")
    if all(user.code for user in scenario.users) and not scenario.has_decoders:
        sentences.append("A measured curve has no graph, so only the EXIT estimate applies to it.")
    return sentences


def design_warning(designed: Scenario) -> str:
    """The warning that goes with codes designed by Algorithm 1 of Wang et al. (2020)."""
    short_db = designed.shannon_limit_db() - designed.snr_db
    if short_db <= 0:
        return "designed in the EXIT model, which is too hopeful; check the verdict"
    share = designed.code_rates().sum() / designed.sum_capacity()
    return (
        f"warning: these rates exceed capacity (their sum is {share:.0%} of it), since the EXIT "
        f"model is too hopeful. No code decodes them with less than {short_db:.2f} dB more SNR"
    )
