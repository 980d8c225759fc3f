"""A verdict in plain words, for the page and the command line alike."""

import math

from ..evolution.system import DECODED_BER
from ..scenario import Scenario
from ..theory.channels.antennas import antenna_spread_db
from .findings import Findings

NO_THRESHOLD = (
    "with one draw of the gains for each frame, no threshold exists: at any SNR, some frames fade "
    "too deeply. The outage probability is the reference, and simulation gives the error rate"
)
_MOST_REMARKED = 8
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def headline(verdict: Findings, has_length: bool = False) -> str:
    """Codes that have a length need more than the verdict says."""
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
    """To two digits, such as 0.29 or 1.7·10⁻⁴. The models end at 10⁻⁶."""
    if rate < DECODED_BER:
        return "below 10⁻⁶"
    return f"{rate:.2g}" if rate >= 0.01 else power_of_ten(rate)


def power_of_ten(rate: float) -> str:
    """Such as 0.3, 10⁻² or 1.7·10⁻⁴."""
    digits, exponent = f"{rate:.1e}".split("e")
    power = f"10{str(int(exponent)).translate(_RAISED)}"
    return f"{rate:.2g}" if rate > 0.0104 else f"{digits}·{power}".removeprefix("1.0·")


def is_artefact(verdict: Findings) -> bool:
    """No code decodes below its Shannon limit, whatever a model says."""
    return verdict.threshold_db is not None and verdict.threshold_db < verdict.limit_db


def _gradual_explanation(verdict: Findings) -> str:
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
    text = _sharp_explanation(verdict) if verdict.sharp else _gradual_explanation(verdict)
    if verdict.few_interferers:
        text += (
            " A few strong interferers are far from Gaussian, so this can be much too hopeful. "
            "Simulate before you rely on it."
        )
    return text


def _sharp_explanation(verdict: Findings) -> str:
    threshold, limit = verdict.threshold_db, verdict.limit_db
    stalled = None if verdict.stalled_user is None else verdict.stalled_user + 1
    hopeless = ""
    if verdict.trajectory.snr_db < limit - 0.005:
        hopeless = " No code of these rates decodes below the limit."
    if threshold is None and len(verdict.trajectory.mse[0]) == 1:
        return (
            "At no SNR does the BER fall below 10⁻⁶. Design a code, lower its rate, or use fewer "
            f"layers. The Shannon limit is {limit:.2f} dB.{hopeless}"
        )
    if threshold is None:
        return (
            f"Interference alone stops these codes, and user {stalled} stalls first. "
            "Design codes for the path, lower their rates, or make the powers more unequal. "
            f"The Shannon limit is {limit:.2f} dB.{hopeless}"
        )
    side = "below" if is_artefact(verdict) else "above"
    parts = [
        f"Threshold {threshold:.2f} dB, {abs(threshold - limit):.2f} dB {side} the Shannon limit "
        f"of {limit:.2f} dB" + (": an artefact of the model." if is_artefact(verdict) else ".")
    ]
    if verdict.model == "de" and threshold == verdict.stability_db:
        parts.append("Stability sets it: use fewer degree-2 nodes.")
    elif stalled and len(verdict.trajectory.mse[0]) > 1:
        parts.append(f"{'Below it, user' if verdict.decodes else 'User'} {stalled} stalls first.")
    if verdict.decodes and verdict.model == "de":
        parts.append(f"Iterations needed: {verdict.trajectory.iterations:,}.")
    elif not verdict.decodes:
        remedy = "lower a code rate" if hopeless else "design with a margin, or refine"
        enough = math.ceil(max(threshold, limit) * 100) / 100
        parts.append(f"Raise the SNR to {enough:g} dB, or {remedy}.{hopeless}")
    return " ".join(parts)


def antenna_caveat(scenario: Scenario) -> str:
    """Empty unless some user's antennas see unequal SNRs."""
    spread = antenna_spread_db(scenario.channel(), scenario.vertices)
    if spread.max() < 0.05:
        return ""
    return (
        f"User {spread.argmax() + 1}'s antennas differ by up to {spread.max():.1f} dB. Its one ESE "
        f"curve, its {scenario.modulation.upper()} rate and the EXIT estimate are approximations; "
        "DE and simulation treat each antenna as it is."
    )


def outage(scenario: Scenario) -> str:
    return (
        f"At {scenario.snr_db:g} dB, outage alone fails {power_of_ten(scenario.outage())} of the "
        "frames at these rates, whatever the codes."
    )


def has_length(scenario: Scenario) -> bool:
    return bool(scenario.length or any(u.code and u.code.own_length for u in scenario.users))


def caveats(scenario: Scenario) -> list[str]:
    """What the verdicts of this scenario do not see."""
    found = [antenna_caveat(scenario)]
    first_of = {user.code: k for k, user in [*enumerate(scenario.users)][::-1] if user.code}
    for code, k in sorted(first_of.items(), key=lambda pair: pair[1])[:_MOST_REMARKED]:
        found += [f"User {k + 1}'s code: {text[0].lower()}{text[1:]}" for text in code.remarks()]
    if all(user.code for user in scenario.users) and not scenario.has_decoders:
        found.append("A measured curve has no graph, so only the EXIT estimate applies to it.")
    return [caveat for caveat in found if caveat]


def design_warning(designed: Scenario) -> str:
    """On the codes of Algorithm 1."""
    short_db = designed.shannon_limit_db() - designed.snr_db
    if short_db <= 0:
        return "designed in the EXIT model, which is too hopeful; check the verdict"
    share = designed.code_rates().sum() / designed.sum_capacity()
    return (
        f"warning: these rates exceed capacity (their sum is {share:.0%} of it), since the EXIT "
        f"model is too hopeful. No code decodes them with less than {short_db:.2f} dB more SNR"
    )
